# SPDX-License-Identifier: GPL-3.0-or-later
# Installs the manual and the examples, with a link from the examples' folder to the manual.
set(examples_destination ${CMAKE_INSTALL_DATADIR}/${examples_dir})
install(DIRECTORY examples/ DESTINATION ${examples_destination}
        FILES_MATCHING PATTERN "*.grc" PATTERN "*.ipynb")

set(student_lab ${PROJECT_BINARY_DIR}/lab_without_answers.ipynb)
add_custom_command(OUTPUT ${student_lab}
    COMMAND ${PYTHON_EXECUTABLE} cmake/lab_without_answers.py examples/lab.ipynb ${student_lab}
    DEPENDS cmake/lab_without_answers.py examples/lab.ipynb
    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} VERBATIM)
add_custom_target(student_lab ALL DEPENDS ${student_lab})

file(RELATIVE_PATH manual_from_examples
    "${CMAKE_INSTALL_FULL_DATADIR}/${examples_dir}" "${CMAKE_INSTALL_FULL_DOCDIR}")
file(CREATE_LINK ${manual_from_examples} ${PROJECT_BINARY_DIR}/manual SYMBOLIC)
install(FILES ${student_lab} ${PROJECT_BINARY_DIR}/manual DESTINATION ${examples_destination})

install(FILES README.md CONTRIBUTING.md COPYING TYPE DOC)
install(DIRECTORY docs TYPE DOC FILES_MATCHING PATTERN "*.md" PATTERN "*.png")

execute_process(COMMAND ${PYTHON_EXECUTABLE} -c "import markdown" RESULT_VARIABLE no_markdown ERROR_QUIET)
if(no_markdown)
    message(WARNING "Python-Markdown is missing, so the manual is not installed as HTML, "
        "and the lab's links to it will not work.")
    return()
endif()
file(GLOB pages CONFIGURE_DEPENDS *.md docs/*.md)
add_custom_command(OUTPUT html/README.html
    COMMAND ${PYTHON_EXECUTABLE} ${PROJECT_SOURCE_DIR}/cmake/manual_pages.py ${PROJECT_SOURCE_DIR} html
    DEPENDS cmake/manual_pages.py ${pages} VERBATIM)
add_custom_target(manual_pages ALL DEPENDS html/README.html)
install(DIRECTORY ${PROJECT_BINARY_DIR}/html/ TYPE DOC)
