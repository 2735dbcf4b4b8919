"""Synthetic files in the layouts that people use. Each holds the same five points."""

import io
import re
import zipfile

import openpyxl
import pytest
from support import AMPS, VOLTS

from ltfit import Reading
from ltfit.curves.sources import read_content

V = [2.5, 2.65, 2.8, 3.1, 3.65]
MA = [1.5, 10, 75, 350, 1000]
A = [milliamps / 1000 for milliamps in MA]


def lines(template, comma=False):
    rows = (
        template.format(
            k=k,
            v=v,
            mv=round(v * 1000),
            a=a,
            ma=ma,
            ua=round(ma * 1000),
            w=round(v + 0.1, 2),
            s=v + 10 * a,
            r=10 * a,
            drop=10 * ma,
        )
        for k, (v, a, ma) in enumerate(zip(V, A, MA, strict=True), 1)
    )
    text = "\n".join(rows) + "\n"
    return text.replace(".", ",") if comma else text


ONE_CURVE = {
    "plain": "If,Vf\n" + lines("{a},{v}"),
    "subscripts": "I_F (mA),V_F (V)\n" + lines("{ma},{v}"),
    "brackets": "Current [µA];Voltage [mV]\n" + lines("{ua};{mv}"),
    "german": "Strom in mA;Spannung in V\n" + lines("{ma};{v}", True),
    "slashes": "U/V\tI/mA\n" + lines("{v}\t{ma}", True),
    "underscores": "vf_mv,if_ma\n" + lines("{mv},{ma}"),
    "joined": "VfmV,IfmA\n" + lines("{mv},{ma}"),
    "capitals": "VF (V),IF (MA)\n" + lines("{v},{ma}"),
    "chinese": "电压（V）,电流（mA）\n" + lines("{v},{ma}"),
    "power of ten": "V (V),I (10^-3 A)\n" + lines("{v},{ma}"),
    "divided by a power of ten": "V/V,I/10^-3 A\n" + lines("{v},{ma}"),
    "unit after a comma": "Напруга, В;Струм, А\n" + lines("{v};{a}"),
    "units in chinese": "电压（伏）,电流（毫安）\n" + lines("{v},{ma}"),
    "tolerance in another unit": "V / V (±1 mV),I / mA (±10 µA)\n" + lines("{v},{ma}"),
    "unit row": "Voltage,Current\nV,mA\n" + lines("{v},{ma}"),
    "units only": "V,mA\n" + lines("{v},{ma}"),
    "cell units": lines("{ma} mA,{v}V"),
    "cell units, spaces": "V I\n" + lines("{mv} mV {ma} mA"),
    "mixed cell units": "Vf,If\n2.5V,1500uA\n2650 mV,10mA\n2.8,75m\n3.1V,0.35A\n3.65V,1 A\n",
    "spaced header": "Forward voltage (V) Forward current (mA)\n" + lines("{v} {ma}"),
    "aligned": "  LED voltage    LED current (mA)\n" + lines("  {v}    {ma}"),
    "spaces and commas": "U(V) I(uA)\n" + lines("{v} {ua}", True),
    "commas and tabs": "I (mA),\t\tV (V)\n" + lines("{ma},\t\t  {v}"),
    "padding tabs": "vd (in V)      id (in mA)\n" + lines("{v}\t\t\t  {ma}"),
    "ragged tabs": "V\tI\n" + lines("{v}\t{a}").replace("2.5\t", "2.5\t\t"),
    "joined, lower case": "vledtop,Ima\n" + lines("{v},{ma}"),
    "quoted commas": '"Vf (V)","If (mA)"\n' + lines('"{v}"|"{ma}"', True).replace("|", ","),
    "wrapped header": '"Vf\n(V)","If\n(mA)"\n' + lines("{v},{ma}"),
    "thousands": "Vf (V)\tIf (mA)\n" + lines("{v}\t{ma:,}"),
    "german thousands": "U (V);I (mA)\n" + lines("{v};{ma}", True).replace("1000", "1.000"),
    "full-width digits": "Vf,If\n" + lines("{v},{a}").replace("2.5", "２．５"),
    "remark in the unit": 'Vf (V),"If (mA, pulsed)"\n' + lines("{v},{ma}"),
    "tolerances": "V / V ± 0.01,I / mA ± 0.1\n" + lines("{v} ± 0.01,{ma} ± 0.1"),
    "tolerance row": "If (mA),Vf (V)\n±0.1 mA,±1 mV\n" + lines("{ma},{v}"),
    "wordy": "Power LED voltage (V),Light emitting diode current (mA)\n" + lines("{v},{ma}"),
    "units above": "mA,V\nIf,Vf\n" + lines("{ma},{v}"),
    "unit in the title": "All currents in mA\nV,I\n" + lines("{v},{ma}"),
    "unit column": "Vf (V),If,Unit\n2.5,1500,uA\n2.65,10,mA\n2.8,75,mA\n3.1,350,mA\n3.65,1,A\n",
    "unit changes": "Vf (V),If (mA)\n2.5,1.5\n2.65,10\n2.8,75\n,A\n3.1,0.35\n3.65,1\n",
    "wrapped": "Vf,If,Vf,If\n2.5,0.0015,3.1,0.35\n2.65,0.01,3.65,1\n2.8,0.075,,\n",
    "converted copy": "V (mV),I (mA),V (V),I (A)\n" + lines("{mv},{ma},{v},{a}"),
    "derived columns": "V (V),dV (V),V fit (V),I (mA),ΔI (mA),Im (uA)\n"
    + lines("{v},{k},{w},{ma},{k},{ua}"),
    "remarks": "Vf,If,Looks\n2.5,0.0015,dim\n2.65,0.01,dim\n2.8,0.075,on\n3.1,0.35,on\n3.65,1,on\n",
    "self-heating": "Vf,If,Tc (C)\n"
    "2.5,0.0015,25\n2.65,0.01,25\n2.8,0.075,25\n3.1,0.35,33\n3.65,1,45\n",
    "reverse beside": "Forward,,Reverse,\nV,I,V,I (uA)\n" + lines("{v},{a},{k},{k}"),
    "grounded cathode": "AnodeI,AnodeV,CathodeI,CathodeV\n" + lines("{a},{v},-{a},0"),
    "lifted cathode": "Vanode (V),Vcathode (V),I (A)\n" + lines("{w},0.1,{a}"),
    "forward voltage, not femtovolts": "Diode FV,Current\n" + lines("{v},{a}"),
    "ultraviolet, not microvolts": "If (mA),LED UV\n" + lines("{ma},{v}"),
    "a setting, not a unit": "V,I_100mA\n" + lines("{v},{a}"),
    "a converter, not amps": "ADC,V (V),I (mA)\n" + lines("{ua},{v},{ma}"),
    "micro in latin letters": "U, мB;I, mkA\n" + lines("{mv};{ua}"),
    "remark after the unit": "U/V (meter),I/mA (worked out)\n" + lines("{v},{ma}"),
    "functions of time": "V(t),I(t)\n" + lines("{v},{a}"),
    "tension": "T,I (mA)\n" + lines("{v},{ma}"),
    "stray quotes": "V;I\n" + lines("{v}';'{a}"),
    "serial log": "Ready\n" + lines("Supply: {s} V, Voltage: {v} V, Current: {ma} mA") + "Done",
    "serial plotter": lines("V:{v},I:{a}"),
    "log with times": lines("10:00:0{k}.250 -> Vf={v}V If={ma}mA"),
    "supply and resistor": "Vs (V),VR (mV),I (mA)\n" + lines("{s},{drop},{ma}"),
    "ltspice nodes": "v1\tV(n001)\tV(n002)\tI(D1)\n" + lines("{s}\t{s}\t{r}\t{a}"),
    "an open bracket": "current(ma,voltage(v)\n" + lines("{ma},{v}"),
    "amps beside volts, both dc": "101 (VDC),121 (ADC)\n" + lines("{v},{a}"),
    "powers of ten": "V;I\n2,5;1,5*10^-3\n2,65;1·10⁻²\n2,8;7,5 x 10^(-2)\n3,1;0,35\n3,65;1×10^0\n",
    "latex": "\\toprule\nU (V) & I (mA) \\\\ \\midrule\n" + lines("${v}$ & {ma} \\\\"),
    "units in a caption": "IF(mA) vs VF(V),\nX,Y\n" + lines("{v},{ma}"),
    "units in a dataset's name": "Red_mA_vs_V,\nX,Y\n" + lines("{v},{ma}"),
    "units in the labels": "Current,Voltage\nLED (mA),Anode-Cathode\n" + lines("{ma},{v}"),
    "error bars in brackets": "U (V),I (mA),d(I) (mA)\n" + lines("{v},{ma},{a}"),
    "results beside the data": "Vf,If,,\n2.5,0.0015,,\n2.65,0.01,,a\n2.8,0.075,,17\n3.1,0.35,,3\n"
    "3.65,1,,\n",
    "error bars in camel case": "V,I,errV,I_errLED\n" + lines("{v},{a},{w},{a}1"),
    "a factor before the unit": "U, V;I, *10^(-3) A\n" + lines("{v};{ma}"),
    "a symbol before chinese": "U升/V,I /mA\n" + lines("{v},{ma}"),
    "latex headers": "$V_{d} [V]$,$I_{d} [\\mu A]$,$\\Delta I_{d} [\\mu A]$\n"
    + lines("{v},{ua},{ma}"),
    "a header with fewer tabs": "V [mV],\tT [C], I [A]\n" + lines("{mv},\t23,\t{a},"),
    "a prefix apart from its unit": "U/V,Strom/ $\\mu$ A\n" + lines("{v},{ua}"),
    "a header with spaces over tabs": "voltage / V   current / mA   time\n"
    + lines("{v}\t{ma}\t96{k}.5"),
    "qucs": "<Qucs Dataset 0.0.19>\n<indep Vs 5>\n"
    + lines("  {s:+e}")
    + "</indep>\n<dep Pr1.I Vs>\n"
    + lines("  {a:+e}")
    + "</dep>\n<dep Vd.V Vs>\n"
    + lines("  {v:+e}")
    + "</dep>\n",
    "a network path, and no latex": "R&D\nFile,Vf,If\n" + lines("\\\\lab\\{k}.txt,{v},{a}"),
    "latex tolerances": "I [\\mu A] \\pm 5 \\mu A;U [V] \\pm 0,02 V\n" + lines("{ua};{v}"),
    "log with units in words": lines("Voltage: {v} volts, Current: {ma} milliamps"),
    "log with a prefix": lines("I ({k}00) IV: dac={k} vf={mv} mV if={ma} mA"),
    "log with a line for each reading": "Hello\n" + lines("Voltage: {v} V\nCurrent: {ma} mA\n"),
    "json lines": lines('{{"step": {k}, "voltage": {v}, "current_mA": {ma}}}'),
    "printed tuples": ">>> run()\n(V, I_mA)\n" + lines("({v}, {ma})"),
    "log with units in brackets": lines("V={v} (V) I={ma} (mA)"),
    "settings in each row, and no log": "Vf,If,Note\n" + lines("{v},{a},NPLC=1 Avg=10"),
    "a header a row too high": ",Bench,Temp\nIf (mA),Vf (V),\n" + lines("{ma},{v},25.{k}"),
    "from r": "V,I\n" + lines("{k},{v},{a}"),
    "comments": "# bench 2, 25 C\n\n# V I(mA)\n" + lines("{v} {ma}  # ok\n# 1 2\n"),
    "title and footer": "Lot,12,Wafer,3\nWhite LED, forward voltage\n\nNo,Vf,If\n"
    + lines("{k},{v},{a}")
    + "Mean,2.94,0.29\nEnd\n",
    "note in between": "Vf,If\n" + lines("{v},{a}").replace("2.8,", "range changed\n2.8,"),
    "repeated header": "Vf,If\n" + lines("{v},{a}").replace("2.8,", "Vf,If\n2.8,"),
    "excel sep": "sep=;\nVf;If\n" + lines("{v};{a}"),
    "id column": "ID,Vf,If\n" + lines("{k},{v},{a}"),
    "other columns": "Time (s),Vf (V),If (mA),Power (W),Iv (mcd),T (°C)\n"
    + lines("{k},{v},{ma},{s},{ua},25.{k}"),
    "photodiode": "PD voltage (V),Laser voltage (V),Current (A),Photocurrent (mA)\n"
    + lines("{s},{v},{a},{k}"),
    "set and measured": "I set (mA),I meas (A),V (V)\n" + lines("{k},{a},{v}"),
    "two units": "V (V),I (A),I (mA)\n" + lines("{v},{a},{ma}"),
    "no header": lines("{a}\t{v}"),
    "no header, index": lines("{k} {v} {a}"),
    "negative": "V,I\n" + lines("-{v},-{a}"),
    "sideways": "If (mA)," + ",".join(map(str, MA)) + "\nVf (V)," + ",".join(map(str, V)),
    "webplotdigitizer": lines("{v}, {a}"),
    "pymeasure": "#Procedure: <IV>\n#Parameters:\n"
    "#\tMaximum Current: 1000 mA\n#\tDelay: 20 ms\n"
    "#Data:\nCurrent (A),Voltage (V),Resistance (ohm)\n" + lines("{a},{v},{s}"),
    "keithley buffer": "Style,Standard\nAppend Mode,1\nFill Mode,0\nCapacity,100000\nCount,5\n"
    "Base Time Seconds,1500000000\n"
    "Index,Reading,Unit,Range Digits,Disp "
    "Digits,Math,Terminal,Origin,"
    "Value,Unit,Digits,Output,Sense,Source Limit,Date,Time\n"
    + lines("{k},{a},Amp DC,1,5.5,F,Front,Main,{v},Volt DC,20,T,2W,F,01/02/2026,10:00:0{k}"),
    "kickstart": "Instrument,2450\nStart,0,Stop,5\n\n"
    "Item,SMU-1 Time (s),SMU-1 Voltage (V),SMU-1 Current (A)\n" + lines("{k},{s},{v},{a}"),
    "keysight b1500": "SetupTitle, Diode\nTestParameter, Channel.VName, V1, V2\n"
    "TestParameter, Measurement.Primary.Start, 0, 0\n"
    "AnalysisSetup, Graph.XAxis, 0, 4\nDimension1, 5, 5\nDimension2, 1, 1\nDataName, V1, I1\n"
    + lines("DataValue, {v}, {a:E}"),
    "keysight b2900": "Point,CH1 Voltage,CH1 Current,CH1 Resistance,CH1 Time\n"
    + lines("{k},{v:+E},{a:+E},9.91E+37,{k}"),
    "ltspice export": "v1\tV(a)\tI(D1)\tI(V1)\n" + lines("{v:.15e}\t{v:e}\t{a:e}\t-{a:e}"),
    "ltspice source current": "v1\tI(V1)\n" + lines("{v}\t-{a}"),
}

SHIFTED = [volts + 0.1 for volts in V]
TWO_CURVES = {
    "pairs": ("Vf red,If red,Vf blue,If blue\n" + lines("{v},{a},{w},{a}"), "red", "blue"),
    "labelled pairs": ("Red,,Blue,\nV,I,V,I\n" + lines("{v},{a},{w},{a}"), "Red", "Blue"),
    "webplotdigitizer": ("Cold,,Hot,\nX,Y,X,Y\n" + lines("{v},{a},{w},{a}"), "Cold", "Hot"),
    "many voltages": ("If (mA),LED 1 (V),LED 2 (V)\n" + lines("{ma},{v},{w}"), "LED 1", "LED 2"),
    "bare devices": ("If (mA),LED1,LED2\n" + lines("{ma},{v},{w}"), "LED1", "LED2"),
    "merged header": ("If (mA),Vf (V),\n,LED a,LED b\n" + lines("{ma},{v},{w}"), "LED a", "LED b"),
    "device column": ("Device,Vf,If\n" + lines("=A,{v},{a}") + lines("B,{w},{a}"), "=A", "B"),
    "interleaved": ("Sample,Vf,If\n" + lines("7,{v},{a}\n8,{w},{a}"), "a 7", "a 8"),
    "hash labels": ("DUT,Vf,If\n" + lines("#1,{v},{a}") + lines("#2,{w},{a}"), "#1", "#2"),
    "temperature column": (
        "T (K),Vf,If\n" + lines("298.15,{v},{a}") + lines("358.15,{w},{a}"),
        "a 25C",
        "a 85C",
    ),
    "colours": ("If (mA),Blue (V),White (V)\n" + lines("{ma},{v},{w}"), "Blue", "White"),
    "unit over devices": (
        ",Vf (V),\nIf (mA),Blue,White\n" + lines("{ma},{v},{w}"),
        "Blue",
        "White",
    ),
    "numbered devices": ("If (mA),Vf (V),\n,1,2\n" + lines("{ma},{v},{w}"), "a 1", "a 2"),
    "any column": ("Site,Vf,If\n" + lines("3,{v},{a}") + lines("4,{w},{a}"), "a 3", "a 4"),
    "blank line": ("Vf,If\n" + lines("{v},{a}") + "\n" + lines("{w},{a}"), "a 1", "a 2"),
    "fahrenheit": (
        "Temp (°F),Vf,If\n" + lines("77,{v},{a}") + lines("185,{w},{a}"),
        "a 25C",
        "a 85C",
    ),
    "bare kelvin": (
        "T,Vf,If\n" + lines("298.15,{v},{a}") + lines("358.15,{w},{a}"),
        "a 25C",
        "a 85C",
    ),
    "a row each": (
        f"LED,{','.join(f'Vf @ {ma}mA' for ma in MA)}\nx,{str(V)[1:-1]}\ny,{str(SHIFTED)[1:-1]}",
        "x",
        "y",
    ),
    "a header for all": (",T=25C,T=85C\nIf,Vf,\n" + lines("{a},{v},{w}"), "a T=25C", "a T=85C"),
    "currents with their units": (
        f"LED,{','.join(f'{ma} (mA)' for ma in MA)}\nx,{str(V)[1:-1]}\ny,{str(SHIFTED)[1:-1]}",
        "x",
        "y",
    ),
    "log of devices": (
        lines("dut: A, Vf: {v}, If: {a}") + lines("dut: B, Vf: {w}, If: {a}"),
        "A",
        "B",
    ),
    "stacked": (
        "Red\nVf,If\n" + lines("{v},{a}") + "\nBlue\nVf,If\n" + lines("{w},{a}"),
        "Red",
        "Blue",
    ),
    "ic-cap": (
        "BEGIN_HEADER\n ICCAP_INPUTS\n  a V A GROUND SMU1 1 LIN 1 2.5 3.65 5\n"
        " ICCAP_OUTPUTS\n  b I A GROUND SMU1 B\nEND_HEADER\n"
        "BEGIN_DB\n ICCAP_VAR TEMP 25\n #a b\n" + lines("{v} {a}") + "END_DB\n"
        "BEGIN_DB\n ICCAP_VAR TEMP 85\n #a b\n" + lines("{w} {a}") + "END_DB\n",
        "a Temp=25",
        "a Temp=85",
    ),
    "ltspice steps": (
        "v1\tI(D1)\nStep Information: Temp=25  (Run: 1/2)\n"
        + lines("{v}\t{a}")
        + "Step Information: Temp=85  (Run: 2/2)\n"
        + lines("{w}\t{a}"),
        "a Temp=25",
        "a Temp=85",
    ),
}


def read(content, name="a.csv", **options):
    return read_content(
        content.encode() if isinstance(content, str) else content, name, Reading(**options)
    )


def assert_points(curve, volts=V):
    assert curve.voltage == pytest.approx(volts) and curve.current == pytest.approx(A)


def workbook(*sheets, top=1, left=1):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets:
        sheet = book.create_sheet(name)
        for r, row in enumerate(rows, top):
            for c, value in enumerate(row, left):
                sheet.cell(r, c, value)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


TABLE = [["If (mA)", "Vf (V)"], *zip(MA, V, strict=True)]


def rewritten(content, old, new):
    stream = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(content)) as source,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            target.writestr(name, re.sub(old, new, source.read(name)))
    return stream.getvalue()


CELLS = "If (mA)\tVf (V)\n" + "".join(
    f"{1e3 * i:.6g}\t{v:.6f}\n" for v, i in zip(VOLTS, AMPS, strict=True)
)
