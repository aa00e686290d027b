# C and C++ drivers, and checks of the libraries as files.

find_package(Threads REQUIRED)
set(data "${CMAKE_CURRENT_SOURCE_DIR}/data")

bornite_add_driver(c_abi SOURCES c_abi.c LIBRARIES bornite::bornite m ARGS "${data}" SANITIZE)
bornite_add_driver(c_abi_static SOURCES c_abi.c LIBRARIES bornite::static ARGS "${data}" NO_VALGRIND)
bornite_add_driver(cpp_values SOURCES values.cpp LIBRARIES bornite::bornite ARGS "${data}" SANITIZE)
target_compile_definitions(cpp_values PRIVATE BORNITE_EXPECTED_VERSION="${PROJECT_VERSION}")
bornite_add_driver(cpp_channels SOURCES channels.cpp LIBRARIES bornite::bornite SANITIZE)
bornite_add_driver(cpp_chains SOURCES chains.cpp LIBRARIES bornite::bornite)
bornite_add_driver(cpp_notes SOURCES notes.cpp LIBRARIES bornite::bornite)
bornite_add_driver(cpp_bad_input SOURCES bad_input.cpp LIBRARIES bornite::bornite SANITIZE)
bornite_add_driver(cpp_overlap SOURCES overlap.cpp LIBRARIES bornite::bornite NO_VALGRIND SANITIZE)
set_tests_properties(c_abi cpp_bad_input PROPERTIES FAIL_REGULAR_EXPRESSION ".")

# These need glibc's traps and ELF files.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  bornite_add_driver(cpp_host SOURCES host.cpp LIBRARIES bornite::bornite Threads::Threads SANITIZE)
  add_test(NAME soname_and_exports COMMAND "${CMAKE_COMMAND}"
    -DLIBRARY=$<TARGET_FILE:bornite::bornite> "-DHEADER=${PROJECT_SOURCE_DIR}/include/bornite.h"
    "-DNM=${CMAKE_NM}" "-DREADELF=${CMAKE_READELF}" -P "${CMAKE_CURRENT_SOURCE_DIR}/exports.cmake")

  get_filename_component(cargo_directory "${BORNITE_CARGO}" DIRECTORY)
  find_program(BORNITE_RUSTC rustc HINTS "${cargo_directory}" REQUIRED)
  set(other "${CMAKE_CURRENT_BINARY_DIR}/libother.a")
  add_custom_command(OUTPUT "${other}" DEPENDS other_rust/other.rs VERBATIM
    COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS
            "${BORNITE_RUSTC}" --edition=2024 --crate-type=staticlib -Clto=fat -Copt-level=1
            -Dwarnings "${CMAKE_CURRENT_SOURCE_DIR}/other_rust/other.rs" -o "${other}")
  add_library(beside_rust OBJECT other_rust/main.cpp "${other}")
  target_link_libraries(beside_rust PRIVATE bornite::static)
  target_compile_options(beside_rust PRIVATE ${BORNITE_WARNINGS})
  bornite_add_driver(static_before_other_rust SOURCES $<TARGET_OBJECTS:beside_rust>
    LIBRARIES bornite::static "${other}" NO_VALGRIND)
  bornite_add_driver(static_after_other_rust SOURCES $<TARGET_OBJECTS:beside_rust>
    LIBRARIES "${other}" bornite::static NO_VALGRIND)
endif()

if(CMAKE_Fortran_COMPILER_ID STREQUAL "GNU")
  add_test(NAME wrappers_follow_the_header COMMAND "${CMAKE_COMMAND}" "-DROOT=${PROJECT_SOURCE_DIR}"
    "-DFC=${CMAKE_Fortran_COMPILER}" -P "${CMAKE_CURRENT_SOURCE_DIR}/wrappers.cmake")
endif()

if(BORNITE_INSTALL)
  add_test(NAME installed_package COMMAND "${CMAKE_COMMAND}"
    "-DBUILD=${PROJECT_BINARY_DIR}" "-DLIBDIR=${CMAKE_INSTALL_LIBDIR}"
    "-DCXX=${CMAKE_CXX_COMPILER}" "-DFC=${CMAKE_Fortran_COMPILER}"
    -P "${CMAKE_CURRENT_SOURCE_DIR}/consumer/installed.cmake")
endif()
