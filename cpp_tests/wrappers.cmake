# Holds the wrappers under ROOT against bornite.h. Fails on a function that one of them lacks, and
# on a Fortran interface whose types or names, as gfortran FC reads them, are not the header's.

cmake_minimum_required(VERSION 3.21)

# What a wrapper does without, and why.
set(spare_in_cpp
  bornite_refuse # It serves the Fortran module.
  bornite_dipoles_n_legs) # The class keeps the number from its process.
set(spare_in_fortran bornite_dipoles_n_legs bornite_counterterms_n_legs) # The types keep them too.
set(spare_in_fortran77 bornite_refuse)

function(read_all variable)
  file(GLOB files ${ARGN})
  foreach(file IN LISTS files)
    file(READ "${file}" text)
    string(APPEND all "${text}")
  endforeach()
  set(${variable} "${all}" PARENT_SCOPE)
endfunction()

# Lists the functions of `text` in `prefix`, and sets <prefix>_<function> to its result and its
# parameters, in gfortran's spelling of the types.
function(read_prototypes prefix text)
  string(REGEX REPLACE "const |struct " "" text "${text}")
  string(REGEX REPLACE "\\*\\*" "*" text "${text}")
  string(REGEX REPLACE "int32_t" "int" text "${text}")
  string(REGEX REPLACE "size_t|u?int64_t" "long" text "${text}")
  string(REGEX MATCHALL "\n[a-z][a-z_]* \\*?bornite_[a-z0-9_]+ ?\\([^)]*\\)" prototypes "${text}")
  foreach(prototype IN LISTS prototypes)
    string(REGEX REPLACE "[ \n]+" " " prototype "${prototype}")
    string(REGEX MATCH "^ ([a-z_]+ \\*?)([a-z0-9_]+) ?\\((.*)\\)" _ "${prototype}")
    set(result "${CMAKE_MATCH_1}")
    set(name "${CMAKE_MATCH_2}")
    string(REPLACE ", " ";" parameters "${CMAKE_MATCH_3}")
    list(REMOVE_ITEM parameters void)
    set(${prefix}_${name} "${result}" ${parameters} PARENT_SCOPE)
    list(APPEND names ${name})
  endforeach()
  set(${prefix} ${names} PARENT_SCOPE)
endfunction()

file(READ "${ROOT}/include/bornite.h" header)
read_prototypes(c "${header}")
if(NOT bornite_evaluate IN_LIST c)
  message(FATAL_ERROR "The functions of bornite.h were not found")
endif()
execute_process(COMMAND "${FC}" -fsyntax-only -fc-prototypes "${ROOT}/fortran/bornite.f90"
  OUTPUT_VARIABLE interfaces COMMAND_ERROR_IS_FATAL ANY)
read_prototypes(fortran "${interfaces}")
read_all(cpp "${ROOT}/include/bornite/*.hpp")
read_all(module "${ROOT}/fortran/bornite.f90" "${ROOT}/fortran/bornite/*.inc")
string(REGEX REPLACE "(function|subroutine) c_" "" calls "${module}")

foreach(name IN LISTS fortran)
  foreach(declared expected IN ZIP_LISTS fortran_${name} c_${name})
    # Fortran passes most arrays as a bare address, and names a handle in its own way.
    if(expected MATCHES "^bornite_[a-z]+ \\*" AND declared MATCHES "^void \\*")
      continue()
    elseif(declared MATCHES "^void \\*")
      string(REGEX REPLACE "^[a-z]+ \\*" "void *" expected "${expected}")
    endif()
    if(NOT "${declared}" STREQUAL "${expected}")
      message(SEND_ERROR "${name} has \"${declared}\" in Fortran, but \"${expected}\" in C")
    endif()
  endforeach()
endforeach()

list(FILTER c INCLUDE REGEX "[^_]$")
foreach(name IN LISTS c)
  if(NOT cpp MATCHES "${name}[(,)>]" AND NOT name IN_LIST spare_in_cpp)
    message(SEND_ERROR "The C++ wrapper lacks ${name}")
  endif()
  string(REPLACE bornite_ c_ interface ${name})
  if(NOT calls MATCHES "${interface}\\(" AND NOT name IN_LIST spare_in_fortran)
    message(SEND_ERROR "The Fortran module lacks ${name}")
  endif()
  if(NOT DEFINED c_${name}_ AND NOT name IN_LIST spare_in_fortran77)
    message(SEND_ERROR "Fortran 77 lacks ${name}")
  endif()
endforeach()
