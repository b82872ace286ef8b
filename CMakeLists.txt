# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(gr-tfci VERSION 0.1.0 LANGUAGES CXX C)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

option(ENABLE_PYTHON "Build the Python package, the GRC blocks and gr_tfci" ON)
option(TFCI_TESTS "Build the tests" OFF)
option(TFCI_BENCHMARKS "Build the benchmarks" OFF)
option(TFCI_WERROR "Treat warnings as errors" OFF)
option(TFCI_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

include(GNUInstallDirs)
include(cmake/flags.cmake)
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fft filter analog digital fec)

if(TFCI_TESTS)
    enable_testing()
    find_package(GTest REQUIRED)
    include(GoogleTest)
endif()

add_subdirectory(lib)
if(ENABLE_PYTHON)
    add_subdirectory(python/tfci)
    install(DIRECTORY grc/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
    install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/tfci
            FILES_MATCHING PATTERN "*.grc")
endif()
if(TFCI_BENCHMARKS)
    add_subdirectory(bench)
endif()
