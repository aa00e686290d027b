# Fails unless the README's code blocks are the programs that the tests compile.

file(READ "${CMAKE_CURRENT_LIST_DIR}/../README.md" readme)
set(languages cpp fortran rust)
set(files first.cpp first.f90 first.rs)
foreach(language file IN ZIP_LISTS languages files)
  file(READ "${CMAKE_CURRENT_LIST_DIR}/${file}" program)
  string(FIND "${readme}" "```${language}\n${program}```" position)
  if(position EQUAL -1)
    message(FATAL_ERROR "README.md has no ${language} block that equals examples/${file}")
  endif()
endforeach()
