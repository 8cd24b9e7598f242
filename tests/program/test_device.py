"""The branches that only a GPU takes, on a GPU or on its stand-in, beside the build that EBULLIO_REFERENCE names."""

import pytest

from cases import assert_same_output, boiling, everything, needs_reference, physical, reference_run, surfaces, water


@needs_reference
@pytest.mark.parametrize(
    ("case", "ranks"),
    [
        (everything(2, 30), None),
        (everything(2, 20, model__thermal="weno", model__precision="single", domain__ranks=[2, 1]), 2),
        (everything(2, 20, model__thermal="bgk"), None),
        (everything(3, 10), 2),
        (physical(2, 30, model__precision="single", domain__ranks=[2, 1]), 2),
        (surfaces(2, 30), None),
        (water(2, 25, solid__0__site__0__superheat=1, domain__cells=[11, 14]), 2),
        (surfaces(3, 4, initial__settle_steps=0), 2),
    ],
)
def test_the_same_bits_as_another_build(ebullio, case, ranks):
    # Small batches, so that scratch is reused between kernels.
    own = ebullio.run(case, "own", ranks=ranks, env={"EBULLIO_TILE_ROWS": "7"})
    assert_same_output(own, reference_run(ebullio, case))


@needs_reference
def test_a_resumed_run(ebullio):
    ebullio.run(surfaces(2, 7), "own")
    assert_same_output(ebullio.run(surfaces(2, 22), "own", "--resume"), reference_run(ebullio, surfaces(2, 22)))


@needs_reference
def test_the_stand_in_catches_a_missing_fence_and_the_host_in_device_memory(ebullio):
    case = boiling(2, 10)
    if ebullio.run(case, "one").report["backend"] != "GPU stand-in":
        pytest.skip("this build is not the stand-in")
    reference = reference_run(ebullio, case)
    aware = {"EBULLIO_GPU_AWARE_MPI": "1"}
    assert_same_output(reference, ebullio.run(case, "aware", ranks=2, env=aware | {"EBULLIO_STAND_IN": "unguarded"}))
    for folder, env in (("unfenced", {"EBULLIO_STAND_IN": "no-fences"}), ("guarded", aware)):
        with pytest.raises(AssertionError):
            assert_same_output(reference, ebullio.run(case, folder, ranks=2, env=env))


def test_the_selftest_passes(ebullio):
    printed = ebullio("selftest", threads=2)
    assert printed.count("the same bits") == 10
    assert printed.endswith("passed\n")
