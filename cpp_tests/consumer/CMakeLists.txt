# A user's project. It finds an installed bornite, or fetches it if BORNITE_GIT names a repository.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX Fortran)

if(BORNITE_GIT)
  include(FetchContent)
  FetchContent_Declare(bornite GIT_REPOSITORY "${BORNITE_GIT}" GIT_TAG main)
  FetchContent_MakeAvailable(bornite)
else()
  find_package(bornite 0.1 REQUIRED)
endif()

set(examples ../../examples)
add_executable(first_cpp ${examples}/first.cpp)
target_link_libraries(first_cpp bornite::bornite)
add_executable(first_static ${examples}/first.cpp)
target_link_libraries(first_static bornite::static)
add_executable(first_fortran ${examples}/first.f90)
target_link_libraries(first_fortran bornite::fortran)
