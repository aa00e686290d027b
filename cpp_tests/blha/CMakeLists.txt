# One driver for each host: its order, its calls in its sequence, and arrays of exactly its sizes,
# so that Valgrind sees any write past them.

find_package(Threads REQUIRED)

add_library(blha_host STATIC host.cpp reference.cpp)
target_link_libraries(blha_host PUBLIC bornite::olp)
target_compile_options(blha_host PRIVATE ${BORNITE_WARNINGS})

foreach(host herwig_gosam herwig_njet herwig_openloops herwig_vbfnlo sherpa whizard_gosam
             whizard_openloops)
  bornite_add_driver(blha_${host} SOURCES ${host}.cpp LIBRARIES blha_host)
endforeach()
bornite_add_driver(blha_faults SOURCES faults.cpp LIBRARIES blha_host Threads::Threads
                   ${CMAKE_DL_LIBS})
if(TARGET bornite::fortran)
  bornite_add_driver(blha_fortran77 SOURCES madgraph.f powheg.f LIBRARIES bornite::olp)
endif()
