# The targets that users link, defined once for the build tree and for the installed package.

# What Rust's standard library needs beside the static archive.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  set(BORNITE_SYSTEM_LIBRARIES pthread dl m rt util)
elseif(APPLE)
  set(BORNITE_SYSTEM_LIBRARIES iconv System m)
else()
  set(BORNITE_SYSTEM_LIBRARIES pthread m)
endif()

# Imports lib<name> from `directory` as `target`; `kind` is SHARED or STATIC.
function(bornite_import_library target kind name directory include_directory)
  set(file "${CMAKE_${kind}_LIBRARY_PREFIX}${name}${CMAKE_${kind}_LIBRARY_SUFFIX}")
  add_library(${target} ${kind} IMPORTED GLOBAL)
  set_target_properties(${target} PROPERTIES
    IMPORTED_LOCATION "${directory}/${file}"
    INTERFACE_INCLUDE_DIRECTORIES "${include_directory}")
  if(kind STREQUAL "SHARED")
    # On macOS, CMake gives a program a run path only for a library whose name asks for one.
    if(APPLE)
      string(PREPEND file "@rpath/")
    endif()
    set_target_properties(${target} PROPERTIES IMPORTED_SONAME "${file}")
  else()
    target_link_libraries(${target} INTERFACE ${BORNITE_SYSTEM_LIBRARIES})
  endif()
endfunction()

# Imports bornite::bornite and bornite::static, and with `tools` bornite::olp and bornite::cli.
function(bornite_import_targets library_directory binary_directory include_directory tools)
  set(where "${library_directory}" "${include_directory}")
  bornite_import_library(bornite::bornite SHARED bornite ${where})
  bornite_import_library(bornite::static STATIC bornite ${where})
  if(CMAKE_CXX_COMPILER_LOADED)
    target_compile_features(bornite::bornite INTERFACE cxx_std_17)
    target_compile_features(bornite::static INTERFACE cxx_std_17)
  endif()
  if(tools)
    bornite_import_library(bornite::olp SHARED bornite_olp ${where})
    add_executable(bornite::cli IMPORTED GLOBAL)
    set_target_properties(bornite::cli PROPERTIES
      IMPORTED_LOCATION "${binary_directory}/bornite${CMAKE_EXECUTABLE_SUFFIX}")
  endif()
endfunction()

# Defines bornite::fortran77: the library, and a source in `directory` that is compiled with the
# flags of each target that links it, and fails under those that would break the calls.
function(bornite_add_fortran77 directory)
  add_library(bornite::fortran77 INTERFACE IMPORTED GLOBAL)
  target_sources(bornite::fortran77 INTERFACE "${directory}/bornite_check.f")
  target_link_libraries(bornite::fortran77 INTERFACE bornite::bornite)
endfunction()

# Compiles the Fortran module from its source in `directory`, as bornite::fortran.
function(bornite_compile_fortran_module directory)
  set(modules "${CMAKE_CURRENT_BINARY_DIR}/bornite_modules")
  add_library(bornite_fortran STATIC "${directory}/bornite.f90")
  add_library(bornite::fortran ALIAS bornite_fortran)
  set_target_properties(bornite_fortran PROPERTIES
    Fortran_MODULE_DIRECTORY "${modules}"
    POSITION_INDEPENDENT_CODE ON)
  target_include_directories(bornite_fortran INTERFACE "${modules}")
  target_link_libraries(bornite_fortran PUBLIC bornite::bornite)
endfunction()
