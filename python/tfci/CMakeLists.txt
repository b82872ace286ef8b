# SPDX-License-Identifier: GPL-3.0-or-later
find_package(pybind11 CONFIG REQUIRED)

# Classes built with another pybind11 cannot derive from GNU Radio's.
execute_process(COMMAND gnuradio-config-info --pybind
    OUTPUT_VARIABLE gnuradio_pybind OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(gnuradio_pybind AND NOT gnuradio_pybind VERSION_EQUAL pybind11_VERSION)
    message(WARNING "GNU Radio was built with pybind11 ${gnuradio_pybind}, but this is "
        "${pybind11_VERSION}. Importing the module may fail with \"unknown base type\".")
endif()

file(GLOB bindings RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(tfci_python NO_EXTRAS ${bindings})
target_link_libraries(tfci_python PRIVATE gnuradio-tfci)
tfci_compile_by_folder(tfci_python)

# Nor can classes with another ABI tag. The tag names the compiler, though GCC and Clang share
# an ABI, and conda-forge blanks it. So take the one that GNU Radio's own bindings have.
execute_process(COMMAND ${PYTHON_EXECUTABLE} -c "from gnuradio import gr; print(gr.gr_python.__file__)"
    OUTPUT_VARIABLE gnuradio_bindings OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(EXISTS "${gnuradio_bindings}")
    file(STRINGS "${gnuradio_bindings}" internals REGEX "__pybind11_internals_v[0-9]+.*__$" LIMIT_COUNT 1)
    if(internals MATCHES "_v[0-9]+(.*)__$")
        target_compile_definitions(tfci_python PRIVATE
            PYBIND11_COMPILER_TYPE="${CMAKE_MATCH_1}" PYBIND11_STDLIB="" PYBIND11_BUILD_ABI="")
    endif()
endif()

set(package_dir ${GR_PYTHON_DIR}/gnuradio/tfci)
tfci_relative_rpath(tfci_python "${package_dir}")
install(TARGETS tfci_python DESTINATION ${package_dir})
install(DIRECTORY ./ DESTINATION ${package_dir}
    FILES_MATCHING PATTERN "*.py" PATTERN "*.pyi" PATTERN "*.csv" PATTERN py.typed
    REGEX "/(bindings|qa|__pycache__)$" EXCLUDE)

# The launcher names the Python that has GNU Radio, and finds the package from its own place.
get_filename_component(python_dir "${GR_PYTHON_DIR}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
file(RELATIVE_PATH python_from_bin "${CMAKE_INSTALL_FULL_BINDIR}" "${python_dir}")
file(RELATIVE_PATH examples "${python_dir}/gnuradio/tfci" "${CMAKE_INSTALL_FULL_DATADIR}/${examples_dir}")
target_compile_definitions(tfci_python PRIVATE
    TFCI_VERSION="${PROJECT_VERSION}" TFCI_EXAMPLES="${examples}")
configure_file(${PROJECT_SOURCE_DIR}/apps/gr_tfci.in gr_tfci @ONLY)
install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/gr_tfci TYPE BIN)

if(TFCI_TESTS)
    add_subdirectory(qa/mock_radio)

    # The Python tests use an installed copy, as users do.
    set(stage "${PROJECT_BINARY_DIR}/test prefix")
    file(RELATIVE_PATH python_from_prefix "${CMAKE_INSTALL_PREFIX}" "${python_dir}")
    # A named component has its own manifest, so `uninstall` still knows the user's copy.
    add_test(NAME install COMMAND ${CMAKE_COMMAND} --install ${PROJECT_BINARY_DIR} --prefix ${stage}
        --component Unspecified)
    set_tests_properties(install PROPERTIES FIXTURES_SETUP installed)

    # They share a home of their own, where GRC and FFTW keep their caches.
    set(home "${PROJECT_BINARY_DIR}/test home")
    file(MAKE_DIRECTORY "${home}/.grc_gnuradio")
    set(environment "HOME=${home}" "TFCI_BUILD_DIR=${PROJECT_BINARY_DIR}" "TFCI_PREFIX=${stage}"
        "PYTHONPATH=${stage}/${python_from_prefix}"
        GR_CONF_LOG_LOG_FILE=stderr # As the launcher sets it.
        OPENBLAS_NUM_THREADS=1)     # Its idle threads would spin beside the other tests.
    # The first flowgraph in a new home logs a line, which no test should have to expect.
    add_test(NAME first_run COMMAND "${stage}/bin/gr_tfci" demo --words 100)
    set_tests_properties(first_run PROPERTIES
        FIXTURES_SETUP installed DEPENDS install ENVIRONMENT "${environment}")
    file(GLOB tests CONFIGURE_DEPENDS qa/qa_*.py)
    foreach(test IN LISTS tests)
        get_filename_component(name ${test} NAME_WE)
        add_test(NAME ${name} COMMAND ${PYTHON_EXECUTABLE} -B -m pytest -q -rs -p no:cacheprovider ${test})
        set_tests_properties(${name} PROPERTIES
            FIXTURES_REQUIRED installed LABELS python TIMEOUT 1200 ENVIRONMENT "${environment}")
    endforeach()
    # The longest start first, so that no core is idle at the end.
    set_tests_properties(qa_examples qa_endings qa_air_changes qa_docs PROPERTIES COST 1000)
    # The mock radio keeps real time, so fewer tests run beside it.
    set_tests_properties(qa_radio PROPERTIES PROCESSORS 2 COST 2000)
endif()
