"""The equation forms on offer."""

from ..regression import Form


def site_forms(age: str) -> list[Form]:
    """`age` is the formula's name for it: age or months."""
    return [
        Form("schumacher", (f"1 / {age}",), logarithmic=True, prefix="s"),
        Form(
            "chapman-richards",
            curve=f"s0 * (1 - exp(-s1 * {age}))^s2",
            starts=(("1.2 * ymax", f"1 / {age}mean", "1.3"), ("2 * ymax", f"0.3 / {age}mean", "0.9")),
            prefix="s",
        ),
    ]


def _molecular(name: str, variable: str, largest: str) -> Form:
    starts = (
        ("2 * ymax", "-0.99", f"-2 / ({largest})", "2"),
        ("1.3 * ymax", "60", f"-6 / ({largest})", "-1"),
        ("ymean / 10", "1", f"4 / ({largest})", "1"),
    )
    return Form(name, curve=f"b0 * (1 + b1 * exp(b2 * {variable}))^b3", starts=starts)


def tree_forms() -> list[Form]:
    """Schumacher-Hall in logarithms, then the nine forms of Mognon et al. (2013), with model 3 as a product."""
    size, largest = "dap^2 * ht", "dapmax^2 * htmax"
    return [
        Form("schumacher-hall", ("ln(dap)", "ln(ht)"), logarithmic=True),
        Form("husch", curve="b0 * dap^b1", starts=(("ymax / dapmax^2.4", "2.4"),)),
        Form("spurr", (size,)),
        Form("spurr-power", curve=f"b0 * ({size})^b1", starts=((f"ymax / ({largest})", "1"),)),
        Form("schumacher-hall-nonlinear", curve="b0 * dap^b1 * ht^b2", starts=((f"ymax / ({largest})", "2", "1"),)),
        Form("reciprocal", curve="1 / (b0 + b1 / dap)", starts=(("-2 / ymax", "3 * dapmax / ymax"),)),
        Form("reciprocal-combined", curve=f"1 / (b0 + b1 / ({size}))", starts=(("0", f"{largest} / ymax"),)),
        _molecular("molecular", "dap", "dapmax"),
        _molecular("molecular-combined", size, largest),
        _molecular("molecular-age", "age", "agemax"),
    ]


def factor_forms(factor: str) -> list[Form]:
    """The twelve forms of Corte et al. (2012), by number. BEF forms 11 and 12 have the height that print lost."""
    variables = ("dap", "ht", "age")
    product = "ln(dap * ht * age)" if factor == "bef" else "ln(dap * age)"
    last = ("ln(dap)", "dap", "ln(ht)", product) if factor == "bef" else ("ln(dap)", "ln(ht)")
    return [
        *(Form(str(n), curve=f"b0 * {x}^(-b1)", starts=(("ymean", "0.1"),)) for n, x in enumerate(variables, 1)),
        *(Form(str(n), (f"ln({x})",)) for n, x in enumerate(variables, 4)),
        *(
            Form(str(n), curve=f"b0 * exp(b1 * {x})", starts=(("ymean", f"-0.1 / {x}mean"),))
            for n, x in enumerate(variables, 7)
        ),
        Form("10", variables),
        Form("11", (product,)),
        Form("12", last),
    ]
