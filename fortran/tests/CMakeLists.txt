# Fortran drivers: the module, the Fortran 77 calls and the POWHEG BOX adapter.

set(data "${PROJECT_SOURCE_DIR}/cpp_tests/data")

add_library(fortran_testing STATIC testing.f90)
target_link_libraries(fortran_testing PUBLIC bornite::fortran)
target_compile_options(fortran_testing PRIVATE ${BORNITE_WARNINGS})
target_include_directories(fortran_testing INTERFACE "${CMAKE_CURRENT_BINARY_DIR}")

bornite_add_driver(fortran_values SOURCES values.f90 LIBRARIES fortran_testing ARGS "${data}")
bornite_add_driver(fortran_channels SOURCES channels.f90 LIBRARIES fortran_testing)
bornite_add_driver(fortran_chains SOURCES chains.f90 chains77.f90 LIBRARIES fortran_testing)
bornite_add_driver(fortran_notes SOURCES notes.f90 notes77.f90 LIBRARIES fortran_testing)
bornite_add_driver(fortran_events SOURCES events.f90 LIBRARIES fortran_testing)
target_compile_options(fortran_events PRIVATE
  $<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-ffpe-trap=invalid,zero,overflow>)
bornite_add_driver(fortran_bad_input SOURCES bad_input.f90 LIBRARIES fortran_testing)
set_tests_properties(fortran_bad_input PROPERTIES FAIL_REGULAR_EXPRESSION ".")
# The plugin is a second Rust library, with a run time of its own; both link orders must work.
bornite_add_driver(fortran_name_clashes SOURCES name_clashes.f90
  LIBRARIES bornite::fortran bornite::bornite bornite::olp)
bornite_add_driver(fortran_name_clashes_reversed SOURCES name_clashes.f90
  LIBRARIES bornite::olp bornite::fortran NO_VALGRIND)
bornite_add_driver(fortran77 SOURCES fortran77.f LIBRARIES bornite::fortran77)

# Under each flag the module works, and the check of the Fortran 77 calls stops the build.
if(CMAKE_Fortran_COMPILER_ID STREQUAL "GNU")
  set(flags default-integer-8 default-real-8 no-underscoring)
  set(needs INTEGER_OF_4_BYTES DOUBLE_PRECISION_OF_8_BYTES underscoring)
  foreach(flag need IN ZIP_LISTS flags needs)
    bornite_add_driver(fortran_${flag} SOURCES ../bornite.f90 flags.f90
      LIBRARIES bornite::bornite NO_VALGRIND)
    target_compile_options(fortran_${flag} PRIVATE -f${flag} -O0)
    add_test(NAME fortran77_refuses_${flag} COMMAND "${CMAKE_Fortran_COMPILER}" -f${flag}
      "${PROJECT_SOURCE_DIR}/fortran/bornite_check.f" "${CMAKE_CURRENT_SOURCE_DIR}/first77.f"
      $<TARGET_FILE:bornite::bornite> -o first77_${flag})
    set_tests_properties(fortran77_refuses_${flag} PROPERTIES
      PASS_REGULAR_EXPRESSION "NEEDS_${need}.*Error|bornite_needs_${need}.*undefined")
  endforeach()
endif()

bornite_add_driver(powheg SOURCES powheg/host.f ../powheg/bornite_powheg.f
  LIBRARIES fortran_testing ARGS "${data}")
target_include_directories(powheg PRIVATE powheg)
# At a STOP, gfortran names the flags that are raised. Only these three are promised to stay clear.
target_compile_options(powheg PRIVATE
  $<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-ffpe-summary=invalid,zero,overflow>)
bornite_add_driver(powheg_tops SOURCES powheg/tops/host.f ../powheg/bornite_powheg.f
  LIBRARIES fortran_testing NO_VALGRIND)
target_include_directories(powheg_tops PRIVATE powheg/tops powheg)
add_test(NAME powheg_stops_on_off_shell_tops COMMAND powheg_tops off_shell)
set_tests_properties(powheg_stops_on_off_shell_tops PROPERTIES
  PASS_REGULAR_EXPRESSION "off its mass shell.*one point in a thousand[^\n]*\nSTOP 1")
add_test(NAME powheg_stops_on_a_default_top_width COMMAND powheg_tops width)
set_tests_properties(powheg_stops_on_a_default_top_width PROPERTIES
  PASS_REGULAR_EXPRESSION "needs a width[^\n]*\nSTOP 1")
add_test(NAME powheg_tells_a_note_once COMMAND powheg "${data}")
set_tests_properties(powheg_tells_a_note_once PROPERTIES
  PASS_REGULAR_EXPRESSION "note: the z that joins"
  FAIL_REGULAR_EXPRESSION "the z that joins.*the z that joins")
# Each of the host's routines uses only some of the sizes in nlegborn.h.
set_source_files_properties(powheg/host.f powheg/tops/host.f PROPERTIES COMPILE_OPTIONS
  $<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-Wno-unused-parameter>)
set(mistakes masses alpha card)
set(messages "one point in a thousand" "needs electroweak parameters" "missing.dat")
foreach(mistake message IN ZIP_LISTS mistakes messages)
  add_test(NAME powheg_stops_on_${mistake} COMMAND powheg "${data}" ${mistake})
  set_tests_properties(powheg_stops_on_${mistake} PROPERTIES
    PASS_REGULAR_EXPRESSION "${message}[^\n]*\nSTOP 1")
endforeach()
