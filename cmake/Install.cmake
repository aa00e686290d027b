# The installed tree, whose files find each other by relative paths, and its CPack archive.

include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(BORNITE_PACKAGE_DIR "${CMAKE_INSTALL_LIBDIR}/cmake/bornite")
set(BORNITE_MODULE_DIR "${CMAKE_INSTALL_LIBDIR}/bornite/modules")
set(BORNITE_FORTRAN_SOURCE_DIR "${CMAKE_INSTALL_DATADIR}/bornite/fortran")

install(PROGRAMS $<TARGET_FILE:bornite::bornite> TYPE LIB)
install(FILES $<TARGET_FILE:bornite::static> TYPE LIB)
if(BORNITE_TOOLS)
  install(PROGRAMS $<TARGET_FILE:bornite::olp> TYPE LIB)
  install(PROGRAMS $<TARGET_FILE:bornite::cli> TYPE BIN)
endif()
install(DIRECTORY include/ TYPE INCLUDE)
install(DIRECTORY fortran/ DESTINATION "${BORNITE_FORTRAN_SOURCE_DIR}" PATTERN tests EXCLUDE)
install(FILES LICENSE-APACHE LICENSE-MIT DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/bornite")

set(pkg_config_files bornite.pc)
set(BORNITE_FORTRAN_COMPILER "none")
if(TARGET bornite_fortran)
  set(BORNITE_FORTRAN_COMPILER "${CMAKE_Fortran_COMPILER_ID} ${CMAKE_Fortran_COMPILER_VERSION}")
  string(STRIP "${CMAKE_Fortran_FLAGS}" BORNITE_FORTRAN_FLAGS)
  install(TARGETS bornite_fortran)
  install(FILES "$<TARGET_PROPERTY:bornite_fortran,Fortran_MODULE_DIRECTORY>/bornite.mod"
    DESTINATION "${BORNITE_MODULE_DIR}")
  list(APPEND pkg_config_files bornite-fortran.pc)
endif()

configure_package_config_file(cmake/borniteConfig.cmake.in package/borniteConfig.cmake
  INSTALL_DESTINATION "${BORNITE_PACKAGE_DIR}"
  PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_BINDIR CMAKE_INSTALL_INCLUDEDIR
            BORNITE_MODULE_DIR BORNITE_FORTRAN_SOURCE_DIR)
# The ABI only ever grows, so any later version will do.
write_basic_package_version_file(package/borniteConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/borniteTargets.cmake
  "${PROJECT_BINARY_DIR}/package/borniteConfig.cmake"
  "${PROJECT_BINARY_DIR}/package/borniteConfigVersion.cmake"
  DESTINATION "${BORNITE_PACKAGE_DIR}")

file(RELATIVE_PATH BORNITE_LIB_TO_INCLUDE
  "${CMAKE_INSTALL_FULL_LIBDIR}" "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
list(JOIN BORNITE_SYSTEM_LIBRARIES " -l" BORNITE_SYSTEM_FLAGS)
foreach(file IN LISTS pkg_config_files)
  configure_file(cmake/${file}.in package/${file} @ONLY)
  install(FILES "${PROJECT_BINARY_DIR}/package/${file}"
    DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endforeach()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME
    "bornite-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}")
  set(CPACK_SOURCE_GENERATOR TGZ)
  set(CPACK_SOURCE_IGNORE_FILES "/\\\\.git(/|$);/target/;/build/")
  include(CPack)
endif()
