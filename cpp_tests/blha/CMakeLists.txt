# One driver for each host: its order, its calls in its sequence, and arrays of exactly its sizes,
# so that Valgrind sees any write past them.

find_package(Threads REQUIRED)

add_library(blha_host STATIC host.cpp reference.cpp)
target_link_libraries(blha_host PUBLIC bornite::olp)
target_compile_options(blha_host PRIVATE ${BORNITE_WARNINGS})

foreach(host herwig_gosam herwig_njet herwig_openloops herwig_vbfnlo sherpa sherpa_openloops
             whizard_gosam whizard_openloops)
  bornite_add_driver(blha_${host} SOURCES ${host}.cpp LIBRARIES blha_host)
endforeach()
bornite_add_driver(blha_widths SOURCES widths.cpp LIBRARIES blha_host)
bornite_add_driver(blha_faults SOURCES faults.cpp LIBRARIES blha_host Threads::Threads
                   ${CMAKE_DL_LIBS})
bornite_add_driver(blha_fork SOURCES fork.cpp LIBRARIES blha_host Threads::Threads NO_VALGRIND)

# A second provider, signing in each of the two ways.
add_library(drell_yan_provider SHARED drell_yan_provider.cpp)
add_library(drell_yan_signer MODULE drell_yan_provider.cpp)
target_compile_definitions(drell_yan_signer PRIVATE WITH_OLP_ORDER)
# The same with the habits of real ones.
set(imitations as_openloops as_vbfnlo as_gosam nameless_as_openloops nameless_as_vbfnlo)
set(imitation_files "")
foreach(imitation IN LISTS imitations)
  add_library(${imitation} MODULE drell_yan_provider.cpp)
  string(REPLACE "nameless_" "nameless;" definitions ${imitation})
  string(TOUPPER "${definitions}" definitions)
  target_compile_definitions(${imitation} PRIVATE ${definitions})
  list(APPEND imitation_files $<TARGET_FILE:${imitation}>)
endforeach()
foreach(provider drell_yan_provider drell_yan_signer ${imitations})
  target_compile_options(${provider} PRIVATE ${BORNITE_WARNINGS} -fno-inline)
endforeach()
bornite_add_driver(blha_loops SOURCES loops.cpp LIBRARIES blha_host ARGS
  $<TARGET_FILE:drell_yan_provider> $<TARGET_FILE:drell_yan_signer> $<TARGET_FILE:bornite::olp>
  ${imitation_files})
# The other provider comes first, and so has the accord's plain names.
bornite_add_driver(blha_beside_another SOURCES beside_another.cpp
  LIBRARIES drell_yan_provider blha_host NO_VALGRIND)
target_link_options(blha_beside_another PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:--no-as-needed>)

if(TARGET bornite::fortran)
  bornite_add_driver(openloops_fortran SOURCES openloops.f90 LIBRARIES bornite::openloops)
  target_compile_options(bornite_openloops PRIVATE ${BORNITE_WARNINGS})
  bornite_add_driver(blha_fortran77 SOURCES madgraph.f powheg.f LIBRARIES bornite::olp)
endif()
