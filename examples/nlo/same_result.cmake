# cmake -DFIRST=command -DSECOND=command -P same_result.cmake
# Passes if both commands, each a list, succeed and print the same.

foreach(run FIRST SECOND)
  execute_process(COMMAND ${${run}} OUTPUT_VARIABLE printed_${run} COMMAND_ERROR_IS_FATAL ANY)
  message(STATUS "${${run}}\n${printed_${run}}")
endforeach()
if(printed_FIRST STREQUAL "" OR NOT printed_FIRST STREQUAL printed_SECOND)
  message(FATAL_ERROR "The two runs do not print the same result.")
endif()
