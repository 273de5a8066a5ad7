from dataclasses import astuple, fields

from matching.model.orders import Terms


def test_terms_under_another_cl_ord_id_keep_every_other_field():
    values = [f"the {each.name}" for each in fields(Terms)]
    assert astuple(Terms(*values).named("NEW")) == ("NEW", *values[1:])
