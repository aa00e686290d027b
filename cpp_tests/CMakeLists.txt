# C and C++ drivers, and checks of the libraries as files.

find_package(Threads REQUIRED)
set(data "${CMAKE_CURRENT_SOURCE_DIR}/data")

bornite_add_driver(c_abi SOURCES c_abi.c LIBRARIES bornite::bornite m ARGS "${data}")
bornite_add_driver(c_abi_static SOURCES c_abi.c LIBRARIES bornite::static ARGS "${data}" NO_VALGRIND)
bornite_add_driver(cpp_values SOURCES values.cpp LIBRARIES bornite::bornite ARGS "${data}")
target_compile_definitions(cpp_values PRIVATE BORNITE_EXPECTED_VERSION="${PROJECT_VERSION}")
bornite_add_driver(cpp_channels SOURCES channels.cpp LIBRARIES bornite::bornite)
bornite_add_driver(cpp_bad_input SOURCES bad_input.cpp LIBRARIES bornite::bornite)
set_tests_properties(c_abi cpp_bad_input PROPERTIES FAIL_REGULAR_EXPRESSION ".")

# These need glibc's traps and ELF files.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  bornite_add_driver(cpp_host SOURCES host.cpp LIBRARIES bornite::bornite Threads::Threads)
  add_test(NAME soname_and_exports COMMAND "${CMAKE_COMMAND}"
    -DLIBRARY=$<TARGET_FILE:bornite::bornite> "-DHEADER=${PROJECT_SOURCE_DIR}/include/bornite.h"
    "-DNM=${CMAKE_NM}" "-DREADELF=${CMAKE_READELF}" -P "${CMAKE_CURRENT_SOURCE_DIR}/exports.cmake")
endif()

if(BORNITE_INSTALL)
  add_test(NAME installed_package COMMAND "${CMAKE_COMMAND}"
    "-DBUILD=${PROJECT_BINARY_DIR}" "-DLIBDIR=${CMAKE_INSTALL_LIBDIR}"
    "-DCXX=${CMAKE_CXX_COMPILER}" "-DFC=${CMAKE_Fortran_COMPILER}"
    -P "${CMAKE_CURRENT_SOURCE_DIR}/consumer/installed.cmake")
endif()
