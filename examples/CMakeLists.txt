# The programs that the README shows.

bornite_add_driver(first_cpp SOURCES first.cpp LIBRARIES bornite::bornite)
bornite_add_driver(first_fortran SOURCES first.f90 LIBRARIES bornite::fortran)

add_test(NAME first_programs_agree COMMAND "${CMAKE_COMMAND}"
  -DCPP=$<TARGET_FILE:first_cpp> -DFORTRAN=$<TARGET_FILE:first_fortran>
  -P "${CMAKE_CURRENT_SOURCE_DIR}/same_output.cmake")
add_test(NAME readme_shows_first_programs COMMAND "${CMAKE_COMMAND}"
  -P "${CMAKE_CURRENT_SOURCE_DIR}/in_readme.cmake")
