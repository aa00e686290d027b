# Three calculations at next-to-leading order, described in docs/insertion.md. Each exits with 0
# only if its result is the expected one; the tests are short runs.

find_package(Threads REQUIRED)
set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI COMPONENTS CXX)

bornite_add_driver(two_jets SOURCES two_jets.f90 LIBRARIES bornite::fortran
  ARGS 200000 VALGRIND_ARGS 10000)
bornite_add_driver(drell_yan SOURCES drell_yan.cpp LIBRARIES bornite::bornite Threads::Threads
  ARGS 100000 NO_VALGRIND)
bornite_add_driver(top_pairs SOURCES top_pairs.cpp LIBRARIES bornite::bornite Threads::Threads
  ARGS 50000 1 2 NO_VALGRIND)

# The command that follows `name` must print what one thread prints for the same seed.
set(short_run 20000 7)
function(add_same_result_test name)
  add_test(NAME ${name} COMMAND "${CMAKE_COMMAND}"
    "-DFIRST=$<TARGET_FILE:top_pairs>;${short_run};1" "-DSECOND=${ARGN}"
    -P "${CMAKE_CURRENT_SOURCE_DIR}/same_result.cmake")
endfunction()
add_same_result_test(top_pairs.threads $<TARGET_FILE:top_pairs> ${short_run} 3)

if(MPI_CXX_FOUND AND MPIEXEC_EXECUTABLE)
  add_executable(top_pairs_mpi top_pairs.cpp)
  target_compile_definitions(top_pairs_mpi PRIVATE NLO_USE_MPI)
  target_compile_options(top_pairs_mpi PRIVATE ${BORNITE_WARNINGS})
  target_link_libraries(top_pairs_mpi PRIVATE bornite::bornite Threads::Threads MPI::MPI_CXX)
  add_same_result_test(top_pairs.mpi "${MPIEXEC_EXECUTABLE}" ${MPIEXEC_NUMPROC_FLAG} 3
    ${MPIEXEC_PREFLAGS} $<TARGET_FILE:top_pairs_mpi> ${MPIEXEC_POSTFLAGS} ${short_run} 2)
  # Lets Open MPI 4 and 5 run in a container, as root and with fewer cores than ranks.
  set(environment
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
    PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe)
  set_tests_properties(top_pairs.mpi PROPERTIES ENVIRONMENT "${environment}" TIMEOUT 300)
else()
  message(STATUS "bornite: MPI was not found, so top_pairs is built for threads only")
endif()
