# Three calculations at next-to-leading order, described in docs/insertion.md and docs/channels.md.
# Each exits with 0 only if its result is the expected one; the tests are short runs.

find_package(Threads REQUIRED)
find_package(OpenMP COMPONENTS Fortran)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX Fortran)
find_package(PkgConfig)
if(PKG_CONFIG_FOUND)
  pkg_check_modules(LHAPDF QUIET IMPORTED_TARGET lhapdf)
endif()

add_library(nlo_fortran STATIC sampling.f90 jets.f90)
target_link_libraries(nlo_fortran PUBLIC bornite::fortran)
target_compile_options(nlo_fortran PRIVATE ${BORNITE_WARNINGS})
target_include_directories(nlo_fortran INTERFACE "${CMAKE_CURRENT_BINARY_DIR}")

add_library(z_jet_support STATIC z_jet_support.cpp)
target_link_libraries(z_jet_support PUBLIC bornite::bornite)
target_compile_options(z_jet_support PRIVATE ${BORNITE_WARNINGS})
if(LHAPDF_FOUND)
  target_compile_definitions(z_jet_support PRIVATE NLO_USE_LHAPDF)
  target_include_directories(z_jet_support SYSTEM PRIVATE ${LHAPDF_INCLUDE_DIRS})
  target_link_libraries(z_jet_support PRIVATE PkgConfig::LHAPDF)
else()
  message(STATUS "bornite: LHAPDF was not found, so z_jet uses toy densities")
endif()

set(z_jet_libraries z_jet_support Threads::Threads)
set(z_jet_fortran_libraries z_jet_support nlo_fortran)
if(OpenMP_Fortran_FOUND)
  list(APPEND z_jet_fortran_libraries OpenMP::OpenMP_Fortran)
else()
  message(STATUS "bornite: OpenMP was not found, so z_jet_fortran runs on one thread")
endif()
bornite_add_driver(two_jets SOURCES two_jets.f90 LIBRARIES nlo_fortran
  ARGS 200000 VALGRIND_ARGS 10000)
bornite_add_driver(drell_yan SOURCES drell_yan.cpp LIBRARIES bornite::bornite Threads::Threads
  ARGS 100000 NO_VALGRIND)
bornite_add_driver(z_jet SOURCES z_jet.cpp LIBRARIES ${z_jet_libraries}
  ARGS 40000 1 2 NO_VALGRIND)
bornite_add_driver(z_jet_fortran SOURCES z_jet.f90 ranks.F90 LIBRARIES ${z_jet_fortran_libraries}
  ARGS 40000 NO_VALGRIND)

# The command that follows `first` must print what `first` prints on one thread for the same seed.
set(short_run 60000 7)
function(add_same_result_test name first)
  add_test(NAME ${name} COMMAND "${CMAKE_COMMAND}"
    "-DFIRST=${CMAKE_COMMAND};-E;env;OMP_NUM_THREADS=1;$<TARGET_FILE:${first}>;${short_run}"
    "-DSECOND=${ARGN}" -P "${CMAKE_CURRENT_SOURCE_DIR}/same_result.cmake")
  # Lets Open MPI 4 and 5 run in a container, as root and with fewer cores than ranks.
  set(environment OMP_NUM_THREADS=3
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 300)
endfunction()
add_same_result_test(z_jet.threads z_jet $<TARGET_FILE:z_jet> ${short_run} 3)
add_same_result_test(z_jet_fortran.threads z_jet_fortran $<TARGET_FILE:z_jet_fortran> ${short_run})

function(add_mpi_program first language)
  if(NOT (MPI_${language}_FOUND AND MPIEXEC_EXECUTABLE))
    message(STATUS "bornite: MPI was not found, so ${first} is built for threads only")
    return()
  endif()
  add_executable(${first}_mpi ${ARGN})
  set_target_properties(${first}_mpi PROPERTIES Fortran_MODULE_DIRECTORY ${first}_mpi.modules)
  target_compile_definitions(${first}_mpi PRIVATE NLO_USE_MPI)
  target_compile_options(${first}_mpi PRIVATE ${BORNITE_WARNINGS})
  target_link_libraries(${first}_mpi PRIVATE ${${first}_libraries} MPI::MPI_${language})
  add_same_result_test(${first}.mpi ${first} "${MPIEXEC_EXECUTABLE}" ${MPIEXEC_NUMPROC_FLAG} 3
    ${MPIEXEC_PREFLAGS} $<TARGET_FILE:${first}_mpi> ${MPIEXEC_POSTFLAGS} ${short_run})
endfunction()
add_mpi_program(z_jet CXX z_jet.cpp)
add_mpi_program(z_jet_fortran Fortran z_jet.f90 ranks.F90)
