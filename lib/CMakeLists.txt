# SPDX-License-Identifier: GPL-3.0-or-later
add_subdirectory(kernels)

file(READ air/tdd/tdd_codes.csv tdd_codes_csv)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS air/tdd/tdd_codes.csv)
configure_file(air/tdd/tdd_codes.h.in tdd_codes.h @ONLY)

# The tests link these objects, so that they reach classes that are not exported.
add_library(tfci-objects OBJECT
    codes/all_metrics.cc
    codes/catalogue.cc
    codes/code.cc
    codes/code_text.cc
    codes/combine.cc
    codes/decoder.cc
    codes/frame_gap.cc
    codes/interleaving.cc
    codes/maps.cc
    codes/position_map.cc
    codes/posterior_decoder.cc
    codes/split_stages.cc
    codes/subcode_values.cc
    codes/symbol_decoder.cc
    codes/tdd_symbols.cc
    codes/threshold.cc
    codes/transform_steps.cc
    codes/word_decoder.cc
    link_test/pattern_counter.cc
    link_test/pattern_sequence.cc
    link_test/pattern_slips.cc
    transport/chain.cc
    transport/convolutional.cc
    transport/crc.cc
    transport/formats.cc
    transport/frame_store.cc
    transport/gap_schedule.cc
    transport/json_fields.cc
    transport/multiplex.cc
    transport/rate_matching.cc
    transport/receiver.cc
    transport/sender.cc
    transport/shares.cc
    transport/soft_bytes.cc
    transport/tfci_judge.cc
    transport/tti_code.cc
    transport/turbo.cc
    transport/turbo_interleaver.cc
    simulation/fading.cc
    simulation/radio_link.cc
    simulation/random_source.cc
    simulation/scheme.cc
    simulation/simulator.cc
    simulation/tally.cc
    simulation/transport_simulator.cc
    simulation/transport_trial.cc
    simulation/word_channel.cc
    design/bit_choice.cc
    design/bit_order.cc
    design/bounds.cc
    design/design.cc
    design/packed_code.cc
    design/swap_costs.cc
    air/frame_ledger.cc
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
    air/word_doubt.cc
    air/fdd/link_layout.cc
    air/fdd/receiver.cc
    air/fdd/slot_format.cc
    air/fdd/spreading.cc
    air/fdd/transmitter.cc
    air/fdd/search/pilot_search.cc
    air/fdd/search/search.cc
    air/fdd/search/sync_search.cc
    air/fdd/track/carrier_finder.cc
    air/fdd/track/channel_estimate.cc
    air/fdd/track/layout_check.cc
    air/fdd/track/pilot_errors.cc
    air/fdd/track/rake.cc
    air/fdd/track/slot_correlator.cc
    air/fdd/track/wiener_filter.cc
    air/fdd/read/broadcast_reader.cc
    air/fdd/read/code_rows.cc
    air/fdd/read/despread.cc
    air/fdd/read/find_offsets.cc
    air/fdd/read/frame_reader.cc
    air/fdd/read/frame_shape.cc
    air/fdd/read/gap_finder.cc
    air/fdd/read/offset_gate.cc
    air/fdd/read/offset_scores.cc
    air/fdd/read/tfci_reader.cc
    air/fdd/read/word_check.cc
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
    air/cells/cell_finder.cc
    air/cells/cell_monitor.cc
    air/cells/channel_kind.cc
    air/cells/channel_list.cc
    air/cells/channel_symbols.cc
    air/cells/code_activity.cc
    air/cells/code_measures.cc
    air/cells/pich_finder.cc
    air/cells/pilot_finder.cc
    air/cells/used_codes.cc
    blocks/runtime/frame_follower.cc
    blocks/runtime/neighbours.cc
    blocks/runtime/resumable_block.cc
    blocks/runtime/tag_values.cc
    blocks/runtime/unlock_rescue.cc
    blocks/runtime/wiring.cc
    blocks/runtime/word_block.cc
    blocks/runtime/word_tags.cc
    blocks/coding/channel.cc
    blocks/coding/correlator_ff.cc
    blocks/coding/encoder_sb.cc
    blocks/coding/error_rate_sf.cc
    blocks/coding/fec.cc
    blocks/coding/first_interleaver.cc
    blocks/coding/frame_mapper.cc
    blocks/coding/hard_split_receivers.cc
    blocks/coding/hard_split_senders.cc
    blocks/coding/ifht_decoder_fs.cc
    blocks/coding/link_tester.cc
    blocks/coding/pdu.cc
    blocks/coding/posterior_decoder_fs.cc
    blocks/coding/psk8.cc
    blocks/coding/psk8_decoder_cs.cc
    blocks/coding/transport_decoder.cc
    blocks/coding/transport_encoder.cc
    blocks/air/data_collector.cc
    blocks/air/discontinuity_detector.cc
    blocks/air/fdd_receivers.cc
    blocks/air/frame_output.cc
    blocks/air/status_message.cc
    blocks/air/tdd_receiver_cf.cc
    blocks/air/transmitters.cc)
set(public_libraries gnuradio::gnuradio-runtime gnuradio::gnuradio-digital gnuradio::gnuradio-fec)
target_compile_definitions(tfci-objects PRIVATE gnuradio_tfci_EXPORTS)
target_include_directories(tfci-objects PUBLIC . ${PROJECT_SOURCE_DIR}/include PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(tfci-objects PUBLIC
    tfci-kernels ${public_libraries} gnuradio::gnuradio-fft gnuradio::gnuradio-filter)
tfci_compile_by_folder(tfci-objects)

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
    file(GLOB_RECURSE tests RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS qa_*.cc)
    if(TFCI_SANITIZE_THREADS) # Only the tests with several threads run under it.
        list(FILTER tests INCLUDE REGEX "/qa_(properties|receivers?|setters)[.]cc$")
    endif()
    add_executable(qa_tfci ${tests})
    tfci_compile_by_folder(qa_tfci)
    target_compile_options(qa_tfci PRIVATE -O1) # The compiler would take longer than it saves.
    target_link_libraries(qa_tfci PRIVATE tfci-objects gnuradio::gnuradio-blocks GTest::gtest_main)
    find_library(ITPP_LIBRARY itpp) # An independent implementation, for the tests alone.
    if(ITPP_LIBRARY)
        target_link_libraries(qa_tfci PRIVATE ${ITPP_LIBRARY})
        target_compile_definitions(qa_tfci PRIVATE TFCI_HAS_ITPP)
    endif()
    gtest_discover_tests(qa_tfci DISCOVERY_MODE PRE_TEST NO_PRETTY_VALUES PROPERTIES LABELS cpp TIMEOUT 600)
endif()
