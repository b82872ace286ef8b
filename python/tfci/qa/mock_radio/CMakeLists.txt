# SPDX-License-Identifier: GPL-3.0-or-later
# It is never installed. Its folder holds no other module, so that the tests load no real driver.
find_package(SoapySDR CONFIG QUIET)
if(SoapySDR_FOUND)
    add_library(tfci_mock MODULE mock_radio.cc)
    target_link_libraries(tfci_mock PRIVATE SoapySDR gnuradio::gnuradio-filter)
    set_target_properties(tfci_mock PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/mock_radio)
endif()
