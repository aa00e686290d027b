# The Fortran modules of OpenLoops' interface, and a folder that hosts take for OpenLoops itself.

if(CMAKE_Fortran_COMPILER_LOADED)
  set(modules "${CMAKE_CURRENT_BINARY_DIR}/modules")
  add_library(bornite_openloops STATIC openloops.f90)
  add_library(bornite::openloops ALIAS bornite_openloops)
  set_target_properties(bornite_openloops PROPERTIES
    Fortran_MODULE_DIRECTORY "${modules}"
    POSITION_INDEPENDENT_CODE ON)
  target_include_directories(bornite_openloops INTERFACE "${modules}")
  target_link_libraries(bornite_openloops PUBLIC bornite::olp)
endif()

if(NOT BORNITE_INSTALL)
  return()
endif()

include(GNUInstallDirs)
set(folder "${CMAKE_INSTALL_LIBDIR}/bornite/openloops")
set(staged "${CMAKE_CURRENT_BINARY_DIR}/folder")

# A program that links to the first name asks for the second when it runs.
file(MAKE_DIRECTORY "${staged}/lib")
foreach(name openloops bornite_olp)
  file(CREATE_LINK "../../../libbornite_olp${CMAKE_SHARED_LIBRARY_SUFFIX}"
    "${staged}/lib/lib${name}${CMAKE_SHARED_LIBRARY_SUFFIX}" SYMBOLIC)
endforeach()

# What the configuration of Sherpa and of WHIZARD looks for.
file(WRITE "${staged}/proclib/channels_public.rinfo" "")
file(WRITE "${staged}/proclib/libopenloops_ppll_lt.info" "")
file(WRITE "${staged}/proclib/libopenloops_eett_lt.info" "eexttxg\n")
file(WRITE "${staged}/pyol/config/default.cfg" "release = 2.1.2\n")
# WHIZARD links to OpenLoops' other libraries too. Empty archives satisfy it, and cannot hide those
# of a real OpenLoops at run time.
foreach(name collier cuttools olcommon oneloop rambo trred)
  file(WRITE "${staged}/lib/lib${name}.a" "!<arch>\n")
endforeach()

install(DIRECTORY "${staged}/" DESTINATION "${folder}")
install(FILES openloops.h "${PROJECT_SOURCE_DIR}/include/bornite_olp.h"
  DESTINATION "${folder}/include")
install(FILES openloops.f90 DESTINATION "${folder}/lib_src/openloops/src")
if(TARGET bornite_openloops)
  install(TARGETS bornite_openloops DESTINATION "${folder}/lib")
  install(DIRECTORY "${modules}/" DESTINATION "${folder}/lib_src/openloops/mod")
endif()
