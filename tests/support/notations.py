"""Random equations, written in each notation with its noise."""

import random
from typing import NamedTuple

# A name in the reference, in plain text, in Unicode and in LaTeX.
PARAMETERS = [
    ("a", "a", "a", "a"),
    ("k", "k", "k", "{k}"),
    ("b_1", "b_1", "b_{1}", "b_{1}"),
    ("omega_0", "omega_0", "ω_0", r"\omega _{0}"),
    ("mu", "mu", "μ", r"\mu "),
    ("c_12", "c_12", "c_12", "c_{12}"),
]
UNKNOWNS = [("y", "y", "y", "y"), ("u", "u", "u", "u"), ("psi", "psi", "ψ", r"\psi "), ("w_1", "w_1", "w_1", "w_{1}")]
VARIABLES = [("x", "x", "x", "x"), ("t", "t", "t", "t"), ("z", "z", "z", "z"), ("rho", "rho", "ρ", r"\rho ")]


class Planted(NamedTuple):
    coefficients: list  # three trees
    y: tuple
    x: tuple


def tree(rng, x, depth):
    if depth == 0 or rng.random() < 0.25:
        return rng.choice([("number", rng.randint(2, 30)), ("name", x), ("name", x), ("name", rng.choice(PARAMETERS))])
    kind = rng.choice(["+", "-", "*", "*", "/", "^"])
    return kind, tree(rng, x, depth - 1), rng.randint(2, 3) if kind == "^" else tree(rng, x, depth - 1)


def planted(rng):
    x = rng.choice(VARIABLES)
    return Planted([tree(rng, x, rng.randint(0, 3)) for _ in range(3)], rng.choice(UNKNOWNS), x)


class Starred:
    """Every product has its star."""

    column, equals = 0, " = "

    def __init__(self, rng, equation):
        self.rng, self.equation = rng, equation
        self.y, self.x = equation.y[self.column], equation.x[self.column]

    def bracket(self, inside):
        return f"({inside})"

    def times(self, left, right):
        return f"{left}*{right}"

    def over(self, top, bottom):
        return f"({self.factor(top)}/{self.base(bottom)})"

    def power(self, base, k):
        return f"{base}^{k}"

    def factor(self, node):
        return self.bracket(self.formula(node)) if node[0] in "+-" else self.formula(node)

    def base(self, node):
        return self.formula(node) if node[0] in ("number", "name") else self.bracket(self.formula(node))

    def formula(self, node):
        kind, first, *rest = node
        if not rest:
            return str(first) if kind == "number" else first[self.column]
        if kind in "+-":
            return f"{self.formula(first)} {kind} {self.factor(rest[0])}"
        if kind == "*":
            return self.times(self.factor(first), self.factor(rest[0]))
        return self.over(first, rest[0]) if kind == "/" else self.power(self.base(first), rest[0])

    def derivative(self, k):
        return self.y + "'" * k + f"({self.x})"

    def framed(self, text):
        return text

    def text(self):
        terms = [self.times(self.factor(c), self.derivative(2 - k)) for k, c in enumerate(self.equation.coefficients)]
        self.rng.shuffle(terms)
        if self.rng.random() < 0.3:
            return self.framed(f"{terms[0]} + {terms[1]}{self.equals}-{terms[2]}")
        return self.framed(f"{' + '.join(terms)}{self.equals}0")


class Maple(Starred):
    def derivative(self, k):
        y, x = self.y, self.x
        forms = [f"diff({y}({x}), {x}${k})", f"diff({y}({x}){f', {x}' * k})", f"(D@@{k})({y})({x})"]
        return self.rng.choice(forms) if k else f"{y}({x})"

    def framed(self, text):
        return self.rng.choice(["%s;", "> ode := %s:", f"dsolve(%s, {self.y}({self.x}));", "dsolve({%s})"]) % text


class Sage(Starred):
    equals = " == "

    def derivative(self, k):
        forms = [f"diff({self.y}, {self.x}, {k})", f"{self.y}.diff({self.x}, {k})"]
        return self.rng.choice(forms) if k else self.y

    def framed(self, text):
        return self.rng.choice(["%s", "sage: de = %s", f"desolve(%s, {self.y}, ivar={self.x})", "eqn = %s;"]) % text


class Mathematica(Starred):
    equals = " == "

    def times(self, left, right):
        return f"{left}*{right}" if right[0] in "(0123456789" else f"{left} {right}"

    def derivative(self, k):
        y, x = self.y, self.x
        return self.rng.choice([y + "'" * k + f"[{x}]", f"D[{y}[{x}], {{{x}, {k}}}]", f"Derivative[{k}][{y}][{x}]"])

    def framed(self, text):
        return self.rng.choice(["%s", f"In[7]:= sol = DSolve[%s, {self.y}[{self.x}], {self.x}]"]) % text


class Typed(Starred):
    column = 1

    def times(self, left, right):
        return f"{left}*{right}" if right[0].isdigit() else left + " " * (left[-1] not in ")0123456789") + right

    def derivative(self, k):
        y, x, n = self.y, self.x, "" if k == 1 else "^2"
        forms = [f"d{n}{y}/d{x}{n}", f"(d{n} {y})/(d{x}{n})", f"d{n}/d{x}{n} {y}", f"d{n}({y})/d{x}{n}"]
        return " " + (self.rng.choice(forms) if k else y)

    def framed(self, text):
        return text + self.rng.choice(["", ".", ",", "    (4.2)"])


class Unicode(Typed):
    column = 2

    def power(self, base, k):
        return base + "²³"[k - 2]

    def derivative(self, k):
        y, x, n = self.y, self.x, "²" * (k - 1)
        return " " + (
            self.rng.choice([f"∂{n}{y}/∂{x}{n}", f"d{n}{y}/d{x}{n}", y + "′″"[k - 1]][: 2 + (k == 1)]) if k else y
        )

    def framed(self, text):
        return text.replace("-", "−").replace("*", "·")


class Latex(Starred):
    column = 3

    def bracket(self, inside):
        shapes = ["(%s)", r"\left(%s\right)", r"\bigl[%s\bigr]", r"\left\{%s\right\}", r"{\left(%s\right)}"]
        return self.rng.choice(shapes) % inside

    def times(self, left, right):
        return left + self.rng.choice([r" \cdot "] if right[0].isdigit() else [" ", r"\,", r"\; ", r" \times "]) + right

    def over(self, top, bottom):
        shape = self.rng.choice([r"\frac{%s}{%s}", r"{\dfrac {%s}{%s}}", r"{%s \over %s}"])
        return shape % (self.formula(top), self.formula(bottom))

    def power(self, base, k):
        return f"{base}^{{{k}}}"

    def derivative(self, k):
        y, x, n = self.y, self.x, "" if k == 1 else "^{2}"
        d = self.rng.choice(["d", r"\mathrm {d} ", r"\partial ", r"{\rm d}"])
        forms = [
            rf"\frac{{{d}{n}{y}}}{{{d}{x}{n}}}",
            rf"{{\frac {{{d}{n}}}{{{d}{x}{n}}}}}{y}",
            rf"{{{d}{n}{y} \over {d}{x}{n}}}",
            rf"\partial_{{{x}}}{n} {y}",
            y + "'" * k + f"({x})",
            y + "^{" + r"\prime" * k + f"}}({x})",
            rf"\dv[{k}]{{{y}}}{{{x}}}",
        ]
        return self.rng.choice(forms) if k else y

    def framed(self, text):
        broken = text.replace(" = ", r" \nonumber \\[2mm] &= ")
        frames = [
            "$%s$",
            r"{\displaystyle %s.}",
            r"\[ %s\,, \]",
            r"\begin{equation}\label{eq:1} %s \tag{2}\end{equation}",
        ]
        return self.rng.choice([*(frame % text for frame in frames), rf"\begin{{align*}} {broken} \end{{align*}}"])


NOTATIONS = [Maple, Sage, Mathematica, Typed, Unicode, Latex]


def written(seed, notation):
    """A random equation in the plainest notation, and in the given one."""
    rng = random.Random(seed)
    equation = planted(rng)
    return Starred(rng, equation).text(), notation(rng, equation).text()
