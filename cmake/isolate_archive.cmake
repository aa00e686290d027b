# Makes the archive OUTPUT of cargo's INPUT, with the functions of HEADER as its only global
# symbols. Rust's run time, which every Rust archive defines, then cannot clash with another copy.

function(run)
  execute_process(COMMAND ${ARGN} COMMAND_ERROR_IS_FATAL ANY)
endfunction()

if(NOT "${INPUT}" IS_NEWER_THAN "${OUTPUT}")
  return()
endif()

file(STRINGS "${HEADER}" names REGEX "^[a-z].*bornite_[a-z0-9_]+\\(")
list(TRANSFORM names REPLACE "^[^(]*(bornite_[a-z0-9_]+)\\(.*" "\\1")
list(TRANSFORM names PREPEND "--undefined=" OUTPUT_VARIABLE roots)
list(TRANSFORM names PREPEND "--keep-global-symbol=" OUTPUT_VARIABLE kept)

get_filename_component(directory "${OUTPUT}" DIRECTORY)
file(MAKE_DIRECTORY "${directory}")
set(object "${directory}/bornite.o")
run("${LINKER}" -r ${roots} "${INPUT}" -o "${object}")
# A linker would drop a section group for the other archive's group of that name, and the
# bitcode is for Rust's own LLVM alone.
run("${OBJCOPY}" ${kept} --remove-section=.group --remove-section=.llvmbc
  --remove-section=.llvmcmd --remove-section=.llvm_addrsig "${object}")
file(REMOVE "${OUTPUT}")
run("${AR}" rcs "${OUTPUT}" "${object}")
file(REMOVE "${object}")
