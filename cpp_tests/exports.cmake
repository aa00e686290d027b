# Fails unless LIBRARY has its soname and exports exactly the functions of HEADER, all bornite_*.

execute_process(COMMAND "${READELF}" --dynamic "${LIBRARY}"
  OUTPUT_VARIABLE dynamic COMMAND_ERROR_IS_FATAL ANY)
if(NOT dynamic MATCHES "SONAME[^\n]*\\[libbornite\\.so\\]")
  message(FATAL_ERROR "The soname is not libbornite.so:\n${dynamic}")
endif()

execute_process(COMMAND "${NM}" --dynamic --defined-only "${LIBRARY}"
  OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
string(REGEX MATCHALL "[^ \n]+\n" exported "${symbols}")
list(TRANSFORM exported STRIP)

file(STRINGS "${HEADER}" declared REGEX "^[a-z].*bornite_[a-z0-9_]+\\(")
list(TRANSFORM declared REPLACE "^[^(]*(bornite_[a-z0-9_]+)\\(.*" "\\1")

list(SORT exported)
list(SORT declared)
if(NOT exported STREQUAL declared OR NOT declared)
  message(FATAL_ERROR "Exported: ${exported}\nDeclared: ${declared}")
endif()
