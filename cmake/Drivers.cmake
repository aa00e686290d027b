# Test programs in C, C++ and Fortran.

if(NOT BORNITE_TOOLS)
  message(FATAL_ERROR "BORNITE_TESTS needs BORNITE_TOOLS: the tests cover the BLHA plugin.")
endif()

option(BORNITE_MEMCHECK "Run each test driver under Valgrind as well" ON)
if(BORNITE_MEMCHECK)
  find_program(BORNITE_VALGRIND valgrind)
  if(NOT BORNITE_VALGRIND)
    message(FATAL_ERROR "The tests need valgrind: install it, or pass -DBORNITE_MEMCHECK=OFF.")
  endif()
endif()

option(BORNITE_SANITIZE "Run the C and C++ drivers under the sanitizers as well" ON)

set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_CXX_EXTENSIONS OFF)
# Otherwise bornite's own headers would count as system headers, whose warnings are hidden.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED ON)

set(BORNITE_WARNINGS
  $<$<COMPILE_LANGUAGE:C,CXX>:-Wall -Wextra -Wpedantic -Werror>
  $<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-Wall -Wextra -Werror -fcheck=bounds>)
target_compile_options(bornite_fortran PRIVATE
  ${BORNITE_WARNINGS} $<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-std=f2008>)

# bornite_add_driver(name SOURCES file... LIBRARIES target...
#                    [ARGS argument...] [VALGRIND_ARGS argument...] [NO_VALGRIND] [SANITIZE])
#
# Builds the program `name` and adds the tests `name` and `name.valgrind`, which pass if it exits
# with 0. VALGRIND_ARGS replaces ARGS under Valgrind, for a shorter run. Each test has a working
# directory of its own. SANITIZE adds `name.sanitized`, a second build with the address and
# undefined-behaviour sanitizers.
function(bornite_add_driver name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "NO_VALGRIND;SANITIZE" "" "SOURCES;LIBRARIES;ARGS;VALGRIND_ARGS")
  if(DEFINED arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "bornite_add_driver(${name}): unknown arguments ${arg_UNPARSED_ARGUMENTS}")
  endif()
  add_executable(${name} ${arg_SOURCES})
  target_link_libraries(${name} PRIVATE ${arg_LIBRARIES})
  target_compile_options(${name} PRIVATE ${BORNITE_WARNINGS})
  set(directory "${CMAKE_CURRENT_BINARY_DIR}/${name}.files")
  set_target_properties(${name} PROPERTIES Fortran_MODULE_DIRECTORY "${directory}/modules")

  file(MAKE_DIRECTORY "${directory}/plain" "${directory}/valgrind")
  add_test(NAME ${name} COMMAND ${name} ${arg_ARGS} WORKING_DIRECTORY "${directory}/plain")
  if(BORNITE_MEMCHECK AND NOT arg_NO_VALGRIND)
    if(NOT DEFINED arg_VALGRIND_ARGS)
      set(arg_VALGRIND_ARGS ${arg_ARGS})
    endif()
    add_test(NAME ${name}.valgrind WORKING_DIRECTORY "${directory}/valgrind"
      COMMAND "${BORNITE_VALGRIND}" --quiet --error-exitcode=99 --leak-check=full
              --show-leak-kinds=definite --errors-for-leak-kinds=definite
              $<TARGET_FILE:${name}> ${arg_VALGRIND_ARGS})
    set_tests_properties(${name}.valgrind PROPERTIES LABELS valgrind)
  endif()
  if(BORNITE_SANITIZE AND arg_SANITIZE)
    bornite_add_driver(${name}.sanitized SOURCES ${arg_SOURCES} LIBRARIES ${arg_LIBRARIES}
      ARGS ${arg_ARGS} NO_VALGRIND)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_options(${name}.sanitized PRIVATE ${sanitizers} -O0 -g)
    target_compile_definitions(${name}.sanitized PRIVATE $<TARGET_PROPERTY:${name},COMPILE_DEFINITIONS>)
    target_link_options(${name}.sanitized PRIVATE ${sanitizers})
    set_tests_properties(${name}.sanitized PROPERTIES LABELS sanitized)
  endif()
endfunction()
