# SPDX-License-Identifier: GPL-3.0-or-later
find_package(benchmark REQUIRED)
find_package(Gnuradio COMPONENTS trellis REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(bench_tfci ${sources})
set_target_properties(bench_tfci PROPERTIES UNITY_BUILD ${TFCI_FAST_BUILD})
# The objects, and not the library, so that it reaches the channel codes.
target_link_libraries(bench_tfci PRIVATE tfci-objects gnuradio::gnuradio-blocks gnuradio::gnuradio-filter
    gnuradio::gnuradio-trellis Volk::volk benchmark::benchmark)
# release/compare.py builds this itself, against two libraries. Here it is only kept compiling.
add_library(bench_calls OBJECT release/calls.cc)
target_link_libraries(bench_calls PRIVATE gnuradio-tfci)
find_library(ITPP_LIBRARY itpp)
find_library(FEC_LIBRARY fec)
if(ITPP_LIBRARY AND FEC_LIBRARY)
    target_link_libraries(bench_tfci PRIVATE ${ITPP_LIBRARY} ${FEC_LIBRARY})
    target_compile_definitions(bench_tfci PRIVATE TFCI_HAS_REFERENCES)
else()
    message(WARNING "IT++ or libfec is missing, so the benchmark does not compare with them.")
endif()
