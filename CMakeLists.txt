# Builds bornite through cargo, adds the Fortran module, and tests and installs both.
# docs/install.md describes the options and the targets.
cmake_minimum_required(VERSION 3.21)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version}")
project(bornite VERSION ${version} LANGUAGES C
  DESCRIPTION "Tree-level Standard Model matrix elements, correlators and QCD dipole subtraction terms")

# Inside another project, that project decides whether there is Fortran.
if(PROJECT_IS_TOP_LEVEL)
  include(CheckLanguage)
  check_language(Fortran)
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
  else()
    # Look again next time, when one may have been installed.
    unset(CMAKE_Fortran_COMPILER)
    unset(CMAKE_Fortran_COMPILER CACHE)
  endif()
  if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type of the C, C++ and Fortran code" FORCE)
  endif()
endif()

option(BORNITE_TOOLS "Build the command line and the BLHA plugin" ${PROJECT_IS_TOP_LEVEL})
option(BORNITE_INSTALL "Add the install and CPack rules" ${PROJECT_IS_TOP_LEVEL})
option(BORNITE_TESTS "Build the test drivers and the examples" OFF)
if(BORNITE_TESTS)
  enable_language(CXX Fortran)
endif()

include(cmake/borniteTargets.cmake)
include(cmake/Cargo.cmake)

if(CMAKE_Fortran_COMPILER_LOADED)
  bornite_compile_fortran_module("${PROJECT_SOURCE_DIR}/fortran")
  bornite_add_fortran77("${PROJECT_SOURCE_DIR}/fortran")
else()
  message(STATUS "bornite: no Fortran compiler is enabled, so the Fortran module is not compiled")
endif()

if(BORNITE_TOOLS)
  add_subdirectory(hosts/herwig)
  add_subdirectory(hosts/openloops)
endif()

if(BORNITE_INSTALL)
  include(cmake/Install.cmake)
endif()

if(BORNITE_TESTS)
  enable_testing()
  include(cmake/Drivers.cmake)
  add_subdirectory(cpp_tests)
  add_subdirectory(cpp_tests/blha)
  add_subdirectory(fortran/tests)
  add_subdirectory(examples)
  add_subdirectory(examples/nlo)
endif()
