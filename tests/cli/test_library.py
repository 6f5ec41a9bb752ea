"""The library's instances and errata, as the commands show them."""


def test_a_named_engine_passes_over_the_instance_that_it_cannot_take(fpsmt):
    run = fpsmt("prove", "pred-nonnegative", "--engine", "bv")
    assert (run.code, run.out.count("PROVED")) == (0, 2)
    assert "1 instance at p=any" in run.err


def test_a_format_that_the_named_engine_cannot_take_is_still_refused(fpsmt):
    assert fpsmt("prove", "pred-nonnegative", "--engine", "bv", "--format", "p=any").code == 2


def test_an_engine_that_can_take_no_instance_says_why(fpsmt):
    run = fpsmt("prove", "kahan-determinant", "--engine", "bv")
    assert run.code == 2
    assert "emin=none" in run.err


def test_show_gives_the_kind_of_an_erratum(fpsmt):
    assert "Gap. " in fpsmt("show", "odd-add-lemma-as-printed").out
    assert "Error. " in fpsmt("show", "odd-any-rounding-as-printed").out
