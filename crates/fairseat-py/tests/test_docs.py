"""The examples in the docs, and in the package's own text."""

import doctest

import fairseat


def test_the_python_page():
    failed, tried = doctest.testfile("docs/python.md", module_relative=False, encoding="utf-8")
    assert (failed, tried > 30) == (0, True)


def test_the_package_docstring():
    assert doctest.testmod(fairseat) == (0, 3)
