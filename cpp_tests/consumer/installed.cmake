# Installs the build tree BUILD, moves the result, and builds the first programs against it in each
# way that docs/install.md gives.

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY "${work}" COMMAND_ERROR_IS_FATAL ANY)
endfunction()

function(compare cpp fortran)
  run("${CMAKE_COMMAND}" "-DCPP=${work}/${cpp}" "-DFORTRAN=${work}/${fortran}"
    -P "${examples}/same_output.cmake")
endfunction()

function(compile_with_pkg_config package output)
  execute_process(COMMAND pkg-config --cflags --libs ${package}
    OUTPUT_VARIABLE flags COMMAND_ERROR_IS_FATAL ANY)
  separate_arguments(flags UNIX_COMMAND "${flags}")
  run(${ARGN} ${flags} -o ${output})
endfunction()

set(examples "${CMAKE_CURRENT_LIST_DIR}/../../examples")
set(work "${BUILD}/installed_package")
set(prefix "${work}/moved")
file(REMOVE_RECURSE "${work}")
file(MAKE_DIRECTORY "${work}")
run("${CMAKE_COMMAND}" --install "${BUILD}" --prefix "${work}/original")
file(RENAME "${work}/original" "${prefix}")
run("${prefix}/bin/bornite" eval "g g > g g")

run("${CMAKE_COMMAND}" -S "${CMAKE_CURRENT_LIST_DIR}" -B cmake "-DCMAKE_PREFIX_PATH=${prefix}"
  "-DCMAKE_CXX_COMPILER=${CXX}" "-DCMAKE_Fortran_COMPILER=${FC}")
run("${CMAKE_COMMAND}" --build cmake)
compare(cmake/first_cpp cmake/first_fortran)

set(ENV{PKG_CONFIG_PATH} "${prefix}/${LIBDIR}/pkgconfig")
compile_with_pkg_config(bornite cpp "${CXX}" -std=c++17 "${examples}/first.cpp")
compile_with_pkg_config(bornite-fortran fortran "${FC}" "${examples}/first.f90")
compile_with_pkg_config(bornite from_source
  "${FC}" "${prefix}/share/bornite/fortran/bornite.f90" "${examples}/first.f90")
compare(cpp fortran)
compare(cmake/first_static from_source)
