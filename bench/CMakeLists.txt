# SPDX-License-Identifier: GPL-3.0-or-later
find_package(benchmark REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cc)
add_executable(bench_tfci ${sources})
target_link_libraries(bench_tfci PRIVATE
    gnuradio-tfci gnuradio::gnuradio-blocks gnuradio::gnuradio-filter Volk::volk benchmark::benchmark)
