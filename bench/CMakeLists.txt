# SPDX-License-Identifier: GPL-3.0-or-later
find_package(benchmark REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(bench_tfci ${sources})
set_target_properties(bench_tfci PROPERTIES UNITY_BUILD ${TFCI_FAST_BUILD})
target_link_libraries(bench_tfci PRIVATE
    gnuradio-tfci gnuradio::gnuradio-blocks gnuradio::gnuradio-filter Volk::volk benchmark::benchmark)
