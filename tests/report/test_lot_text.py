from lab_sheets import BLUE, MA, RED, sheet
from support import AMPS, VOLTS

import ltfit
from ltfit.population.lot import Lot
from ltfit.report.lot_text import family_lines


def test_a_doubted_model_of_a_graph_is_marked_in_its_row():
    curves = [ltfit.Curve(VOLTS, AMPS, name="red"), ltfit.Curve(9 * AMPS, AMPS, name="short")]
    fits = ltfit.fit(curves, simulator="none").fits
    marked = [line for line in family_lines(fits, Lot.of(fits)) if "NOT TRUSTED" in line]
    assert [line.split()[0] for line in marked] == ["short"]


def test_a_lots_report_says_which_columns_and_units_were_read(folder):
    (folder / "two.csv").write_text(sheet("I (mA),Red (V),Blue (mV)", MA, RED, 1000 * BLUE))
    report = str(ltfit.fit("two.csv", simulator="none"))
    assert 'Red: columns 2 "Red (V)" and 1 "I (mA)", in V and mA' in report
    assert 'Blue: columns 3 "Blue (mV)" and 1 "I (mA)", in mV and mA' in report
