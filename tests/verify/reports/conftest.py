import pytest

import verify

CLAIMS = r"""
format = 1
title = 'A <img src=x onerror=alert(1)> note \input{secret} 100% & 円'

[define]
'd' = { quantity = "ndc.deficit_ratio_constant", with = { R_bar = '45', omega = '60' } }

[[claim]]
id = "closed-form"
latex = 'd = \frac{\ln(1 + \gamma)}{\gamma}'

[[claim]]
id = "series"
latex = '\frac{\ln(1 + x)}{x} \approx 1 - \frac{x}{2} + \frac{x^2}{6}'
around = 'x = 0'
assume = ['0 < x < 1']

[[claim]]
id = '</summary><script>alert(2)</script>\input{secret}'
where = '\end{document} $x$ ^^5cinput{secret}'
note = '<b>bold</b> \input{secret} and \gamma^2'
latex = '\input{secret} = \text{<script>alert(3)</script>}'

[[claim]]
id = "long"
latex = 'SUM = \frac{x^{25} - x}{x - 1}'
assume = ['x > 1']

[[claim]]
id = "squares"
table = { given = ['x'], columns = ['x^2'], rows = [['0.5', '0.25'], ['1.5', '2.35']] }
""".replace("SUM", " + ".join(f"x^{{{k}}}" for k in range(1, 25)))


@pytest.fixture(scope="package")
def report(tmp_path_factory):
    path = tmp_path_factory.mktemp("claims") / "note.toml"
    path.write_text(CLAIMS, encoding="utf-8")
    other = path.with_name("other.toml")
    other.write_text("format = 1\n[[claim]]\nid = 'sum'\nlatex = '1 + 1 = 2'\n", encoding="utf-8")
    return verify.check(path, other)
