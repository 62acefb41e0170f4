def test_a_study_of_a_dated_record_says_where_it_ends_also_from_the_store(run, hindcast):
    study = hindcast(days=40) | {"sea_states": ["lumped"]}
    assert [run(study).results["data_end"] for _ in range(2)] == ["2000-02-09"] * 2
