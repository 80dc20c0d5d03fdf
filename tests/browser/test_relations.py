"""What was found in the rows, in the editor and on the Data page."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

BULK = {"La": 31.5, "Lb": 44.2, "Lc": 38.9, "Ld": 52.3}


def test_a_follower_moves_with_its_level_until_it_is_removed(server, visit):
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"ligand": [*BULK] * 5, "water": rng.integers(10, 90, 20)})
    table = table.assign(oil=100 - table["water"], bulk=table["ligand"].map(BULK))
    study = server.create("following", table.assign(gloss=rng.random(20)), maximize="gloss")
    tab = visit(server.address(study)).drawn()
    for ligand, bulk in BULK.items():
        tab.value("ligand").select_option(ligand)
        expect(tab.value("bulk")).to_have_value(str(bulk))
    expect(tab.value("bulk")).to_be_disabled()
    expect(tab("#broken")).to_have_text("")

    tab = visit(server.address(study, "data"))
    rules = tab("#constraints li")
    expect(rules).to_contain_text(["water + oil == 100found in your rows", "ligand fixes bulk"])
    tab.press("Remove ligand fixes bulk")
    expect(rules).to_have_count(1)
    assert study.status()["follows"] == {}
