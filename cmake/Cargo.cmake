# Runs cargo on every build, which alone knows whether anything is stale, and imports what it makes.

find_program(BORNITE_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT BORNITE_CARGO)
  message(FATAL_ERROR "bornite is written in Rust, and cargo was not found. Install Rust from "
                      "https://rustup.rs, or name cargo with -DBORNITE_CARGO=/path/to/cargo.")
endif()
set(BORNITE_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(BORNITE_CARGO_FLAGS "" CACHE STRING "A list of further arguments for cargo build")

# Always a release build: unoptimised kernels are of no use to a host that is being debugged.
set(release "${BORNITE_CARGO_TARGET_DIR}/release")
bornite_import_targets("${release}" "${release}" "${PROJECT_SOURCE_DIR}/include" ${BORNITE_TOOLS})

set(isolate "")
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF" AND CMAKE_OBJCOPY)
  set(archive "${PROJECT_BINARY_DIR}/static/libbornite.a")
  set_target_properties(bornite::static PROPERTIES IMPORTED_LOCATION "${archive}")
  set(isolate COMMAND "${CMAKE_COMMAND}" "-DINPUT=${release}/libbornite.a" "-DOUTPUT=${archive}"
    "-DHEADER=${PROJECT_SOURCE_DIR}/include/bornite.h" "-DLINKER=${CMAKE_LINKER}"
    "-DOBJCOPY=${CMAKE_OBJCOPY}" "-DAR=${CMAKE_AR}" -P "${CMAKE_CURRENT_LIST_DIR}/isolate_archive.cmake")
endif()

set(packages -p bornite)
set(BORNITE_CARGO_TARGETS bornite::bornite bornite::static)
if(BORNITE_TOOLS)
  list(APPEND packages -p bornite-olp -p bornite-cli)
  list(APPEND BORNITE_CARGO_TARGETS bornite::olp bornite::cli)
endif()

set(files "")
foreach(target IN LISTS BORNITE_CARGO_TARGETS)
  get_target_property(file ${target} IMPORTED_LOCATION)
  list(APPEND files "${file}")
  add_dependencies(${target} bornite_cargo)
endforeach()

# MAKEFLAGS names a job server that make does not hand to this command.
add_custom_target(bornite_cargo ALL
  COMMAND "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS
          "${BORNITE_CARGO}" build --release --locked ${packages} ${BORNITE_CARGO_FLAGS}
          --target-dir "${BORNITE_CARGO_TARGET_DIR}"
  ${isolate}
  WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
  BYPRODUCTS ${files}
  USES_TERMINAL VERBATIM)
