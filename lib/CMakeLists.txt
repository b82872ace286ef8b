# SPDX-License-Identifier: GPL-3.0-or-later
add_subdirectory(kernels)

file(READ air/tdd/tdd_codes.csv tdd_codes_csv)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS air/tdd/tdd_codes.csv)
configure_file(air/tdd/tdd_codes.h.in tdd_codes.h @ONLY)

# The tests link these objects, so that they reach classes that are not exported.
add_library(tfci-objects OBJECT
    codes/catalogue.cc
    codes/code.cc
    codes/code_text.cc
    codes/combine.cc
    codes/decoder.cc
    codes/frame_gap.cc
    codes/interleaving.cc
    codes/maps.cc
    codes/pattern_counter.cc
    codes/pattern_sequence.cc
    codes/pattern_slips.cc
    codes/position_map.cc
    codes/posterior_search.cc
    codes/split_stages.cc
    codes/subcode_values.cc
    codes/symbol_search.cc
    codes/tdd_symbols.cc
    codes/threshold.cc
    codes/transform_steps.cc
    codes/whole_search.cc
    codes/word_search.cc
    design/bit_choice.cc
    design/bit_order.cc
    design/bounds.cc
    design/design.cc
    design/packed_code.cc
    design/swap_costs.cc
    simulation/fading.cc
    simulation/radio_link.cc
    simulation/random_source.cc
    simulation/scheme.cc
    simulation/simulator.cc
    simulation/tally.cc
    air/cell_finder.cc
    air/frame_shaper.cc
    air/front_end.cc
    air/history.cc
    air/lock_state.cc
    air/period_meter.cc
    air/pulse_filter.cc
    air/samples.cc
    air/search_executor.cc
    air/search_schedule.cc
    air/sliding_correlator.cc
    air/tone_remover.cc
    air/fdd/carrier_finder.cc
    air/fdd/channel_estimate.cc
    air/fdd/despread.cc
    air/fdd/find_offsets.cc
    air/fdd/frame_reader.cc
    air/fdd/frame_shape.cc
    air/fdd/gap_finder.cc
    air/fdd/link_layout.cc
    air/fdd/offset_finder.cc
    air/fdd/offset_search.cc
    air/fdd/pilot_errors.cc
    air/fdd/pilot_search.cc
    air/fdd/rake.cc
    air/fdd/receiver.cc
    air/fdd/search.cc
    air/fdd/slot_correlator.cc
    air/fdd/slot_format.cc
    air/fdd/spreading.cc
    air/fdd/sync_search.cc
    air/fdd/tfci_reader.cc
    air/fdd/transmitter.cc
    air/fdd/wiener_filter.cc
    air/fdd/word_check.cc
    air/tdd/burst_format.cc
    air/tdd/burst_reader.cc
    air/tdd/channel_estimator.cc
    air/tdd/chip_run.cc
    air/tdd/frame_finder.cc
    air/tdd/phase_check.cc
    air/tdd/receiver.cc
    air/tdd/search.cc
    air/tdd/sequences.cc
    air/tdd/sync_search.cc
    air/tdd/tracker.cc
    air/tdd/transmitter.cc
    air/tdd/word_check.cc
    blocks/correlator_ff.cc
    blocks/data_collector.cc
    blocks/encoder_sb.cc
    blocks/error_rate_sf.cc
    blocks/fdd_receivers.cc
    blocks/fec.cc
    blocks/first_interleaver.cc
    blocks/frame_mapper.cc
    blocks/frame_output.cc
    blocks/gap_detector.cc
    blocks/hard_split_receivers.cc
    blocks/hard_split_senders.cc
    blocks/ifht_decoder_fs.cc
    blocks/link_tester.cc
    blocks/neighbours.cc
    blocks/pdu.cc
    blocks/posterior_decoder_fs.cc
    blocks/psk8.cc
    blocks/psk8_decoder_cs.cc
    blocks/resumable_block.cc
    blocks/status_message.cc
    blocks/tag_values.cc
    blocks/tdd_receiver_cf.cc
    blocks/transmitters.cc
    blocks/wiring.cc
    blocks/word_block.cc
    blocks/word_tags.cc)
set(public_libraries gnuradio::gnuradio-runtime gnuradio::gnuradio-digital gnuradio::gnuradio-fec)
target_compile_definitions(tfci-objects PRIVATE gnuradio_tfci_EXPORTS)
target_include_directories(tfci-objects PUBLIC . ${PROJECT_SOURCE_DIR}/include PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(tfci-objects PUBLIC
    tfci-kernels ${public_libraries} gnuradio::gnuradio-fft gnuradio::gnuradio-filter)

# GNU Radio's headers take most of a block's compile time. The blocks are compiled in batches,
# so a name that is private to one of their files must differ from those of the others.
set(slow_headers <gnuradio/block.h> <gnuradio/fft/fft.h> <volk/volk.h> <deque> <random>)
if(TFCI_FAST_BUILD)
    target_precompile_headers(tfci-objects PRIVATE ${slow_headers})
    set_target_properties(tfci-objects PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 9)
    get_target_property(sources tfci-objects SOURCES)
    list(FILTER sources EXCLUDE REGEX "^blocks/")
    set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    list(FILTER sources EXCLUDE REGEX "^air/")
    set_source_files_properties(${sources} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)
endif()

add_library(gnuradio-tfci SHARED)
target_link_libraries(gnuradio-tfci PRIVATE $<BUILD_INTERFACE:tfci-objects> PUBLIC ${public_libraries})
target_compile_features(gnuradio-tfci PUBLIC cxx_std_17)
target_include_directories(gnuradio-tfci PUBLIC
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(gnuradio-tfci PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
    INSTALL_RPATH_USE_LINK_PATH ON)

include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-tfci)
configure_file(${PROJECT_SOURCE_DIR}/cmake/gnuradio-tfciConfig.cmake.in gnuradio-tfciConfig.cmake @ONLY)
write_basic_package_version_file(gnuradio-tfciConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS gnuradio-tfci EXPORT gnuradio-tfciTargets)
install(EXPORT gnuradio-tfciTargets NAMESPACE gnuradio:: DESTINATION ${package_dir})
install(FILES
    ${CMAKE_CURRENT_BINARY_DIR}/gnuradio-tfciConfig.cmake
    ${CMAKE_CURRENT_BINARY_DIR}/gnuradio-tfciConfigVersion.cmake
    DESTINATION ${package_dir})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/gnuradio TYPE INCLUDE)

if(TFCI_TESTS)
    file(GLOB_RECURSE tests CONFIGURE_DEPENDS qa_*.cc)
    if(TFCI_SANITIZE_THREADS) # Only the receivers' tests run under it.
        list(FILTER tests INCLUDE REGEX "/qa_(properties|receivers?)[.]cc$")
    endif()
    add_executable(qa_tfci ${tests})
    if(TFCI_FAST_BUILD)
        target_precompile_headers(qa_tfci PRIVATE ${slow_headers} <gtest/gtest.h>)
    endif()
    target_link_libraries(qa_tfci PRIVATE tfci-objects gnuradio::gnuradio-blocks GTest::gtest_main)
    gtest_discover_tests(qa_tfci DISCOVERY_MODE PRE_TEST PROPERTIES LABELS cpp TIMEOUT 600)
endif()
