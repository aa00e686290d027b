# The Matchbox module and its input snippet, for the Herwig whose herwig-config is found.

find_program(BORNITE_HERWIG_CONFIG herwig-config)
if(NOT BORNITE_HERWIG_CONFIG)
  message(STATUS "bornite: herwig-config was not found, so the Herwig module is not built")
  return()
endif()

enable_language(CXX)
execute_process(COMMAND "${BORNITE_HERWIG_CONFIG}" --cppflags
  OUTPUT_VARIABLE flags COMMAND_ERROR_IS_FATAL ANY)
separate_arguments(flags UNIX_COMMAND "${flags}")
set(directories ${flags})
list(FILTER directories INCLUDE REGEX "^-I")
list(TRANSFORM directories REPLACE "^-I" "")
list(FILTER flags EXCLUDE REGEX "^-I")

# A packaged Herwig may come without the headers of Boost, which its own include.
find_path(BORNITE_HERWIG_BOOST boost/version.hpp HINTS ${directories})
if(NOT BORNITE_HERWIG_BOOST)
  message(WARNING "bornite: the Herwig module is not built, as Herwig's headers need Boost's. "
                  "Install them (libboost-headers in conda, libboost-dev in Debian).")
  return()
endif()

# Herwig has loaded its own libraries by the time that it loads this one.
add_library(bornite_herwig MODULE amplitude.cpp)
set_target_properties(bornite_herwig PROPERTIES PREFIX "" OUTPUT_NAME HwBornite SUFFIX .so
  INSTALL_RPATH "$<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>/..")
target_link_options(bornite_herwig PRIVATE "$<$<PLATFORM_ID:Darwin>:LINKER:-undefined,dynamic_lookup>")
target_compile_features(bornite_herwig PRIVATE cxx_std_17)
target_include_directories(bornite_herwig SYSTEM PRIVATE ${directories} ${BORNITE_HERWIG_BOOST})
target_compile_options(bornite_herwig PRIVATE ${flags}
  $<$<BOOL:${BORNITE_TESTS}>:-Wall -Wextra -Werror>)
target_link_libraries(bornite_herwig PRIVATE bornite::olp)

if(BORNITE_INSTALL)
  include(GNUInstallDirs)
  install(TARGETS bornite_herwig DESTINATION "${CMAKE_INSTALL_LIBDIR}/bornite")
  # Herwig has no path relative to an input file, so the snippet is written with the final prefix.
  set(snippet "${CMAKE_CURRENT_BINARY_DIR}/Bornite.in")
  install(CODE "
    get_filename_component(prefix \"\${CMAKE_INSTALL_PREFIX}\" ABSOLUTE)
    get_filename_component(module_directory \"${CMAKE_INSTALL_LIBDIR}/bornite\" ABSOLUTE
      BASE_DIR \"\${prefix}\")
    configure_file(\"${CMAKE_CURRENT_SOURCE_DIR}/Bornite.in\" \"${snippet}\" @ONLY)")
  install(FILES "${snippet}" DESTINATION "${CMAKE_INSTALL_DATADIR}/bornite/herwig")
endif()
