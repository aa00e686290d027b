# Fails unless the programs CPP and FORTRAN print the same two numbers.

foreach(program CPP FORTRAN)
  execute_process(COMMAND "${${program}}" OUTPUT_VARIABLE output COMMAND_ERROR_IS_FATAL ANY)
  string(TOLOWER "${output}" output)
  string(REGEX MATCHALL "-?[1-9]\\.[0-9]+e[-+][0-9]+" numbers_${program} "${output}")
  list(LENGTH numbers_${program} count)
  if(NOT count EQUAL 2)
    message(FATAL_ERROR "${${program}} printed: ${output}")
  endif()
endforeach()
if(NOT numbers_CPP STREQUAL numbers_FORTRAN)
  message(FATAL_ERROR "C++ prints ${numbers_CPP}, but Fortran prints ${numbers_FORTRAN}")
endif()
