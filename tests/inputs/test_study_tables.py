import pytest

from gearlab.errors import InputError
from gearlab.inputs.study_tables import read_grr_table, read_type1_table

CLEAN = "part,appraiser,trial,value\n1,A,1,25.4\n2,A,1,50.8\n1,A,2,12.7\n2,A,2,-2.54\n"


def saved(tmp_path, text):
    (path := tmp_path / "study.csv").write_text(text, encoding="utf-8")
    return path


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace(",", ";").replace(".", ",").replace("2;A", "2; a"),
        "Sample,Operator,Reading (in)\n1,A,1\n1,A,.5\n2,A,2\n2,A,-0.1\n",
    ],
)
def test_values_are_sorted_by_part_appraiser_and_trial(tmp_path, text):
    assert read_grr_table(saved(tmp_path, text), "mm")[0] == [[[25.4, 12.7]], [[50.8, -2.54]]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLEAN + "3,A,1,1\n", "part '3' has 1 readings by 'a'"),
        (CLEAN + "1,A,2,1\n", "row 6, column 'trial': row 4 is the same trial"),
        (CLEAN.replace("12.7", ""), "row 4, column 'value': it is empty"),
        (CLEAN.replace("12.7", "NaN"), "row 4, column 'value': 'NaN' is not a length"),
        ("trial,value\n1,2\n", "no column called part"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, text, words):
    with pytest.raises(InputError, match=words):
        read_grr_table(saved(tmp_path, text), "mm")


def test_a_type_1_study_is_of_one_master(tmp_path):
    with pytest.raises(InputError, match="several parts"):
        read_type1_table(saved(tmp_path, CLEAN), "mm")
