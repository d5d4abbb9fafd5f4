"""What common packages define, as far as it bears on a formula's meaning."""

_ALWAYS = r"""
\def\nicefrac#1#2{\frac{#1}{#2}} \def\sfrac#1#2{\frac{#1}{#2}} \def\prescript#1#2#3{{}^{#1}_{#2}#3}
\def\null{} \newcommand{\xrightarrow}[2][]{\to} \newcommand{\makebox}[2][]{\mbox{#2}}
\def\xspace{} \def\protect{} \def\relax{} \def\num#1{#1} \def\numprint#1{#1} \def\euro{} \def\pounds{}
\def\EUR#1{#1} \def\angl#1{\overline{#1}|} \def\angln{\angl{n}} \def\actuarialangle#1{\angl{#1}}
\def\enclose#1#2{\angl{#2}} \def\coloneq{:=} \def\eqqcolon{\equiv} \def\vcentcolon{:}
\def\texorpdfstring#1#2{#1}
"""
_ACTUARIAL = r"""
\newcommand{\actsymb}[1][]{{}_{#1}\@symbol} \newcommand{\@symbol}[1][]{{}^{#1}\@named}
\def\@named#1#2{#1_{#2}\@raised}
\newcommand{\@raised}[1][]{^{#1}} \NewDocumentCommand{\@life}{m o o m}{{}_{#2}^{#3}#1_{#4}\@raised}
\def\lx{\@life{\ell}} \def\Lx{\@life{L}} \def\dx{\@life{d}} \def\Dx{\@life{\mathcal{D}}} \def\px{\@life{p}}
\def\qx{\@life{q}} \def\Ex{\@life{E}} \def\eringx{\@life{\mathring{e}}}
\def\@barred#1{\@ifstar{\@ifstar{\@life{\ddot{#1}}}{\@life{\bar{#1}}}}{\@life{#1}}}
\def\Ax{\@barred{A}} \def\ax{\@barred{a}} \def\sx{\@barred{s}} \def\Px{\@barred{P}} \def\Vx{\@barred{V}}
\def\nthtop#1#2{#2^{#1}} \def\itop#1{#1^{1}} \def\iitop#1{#1^{2}} \def\joint#1{\overline{#1}}
\def\term#1#2{\itop{#1}:\angl{#2}} \def\termxn{\term{x}{n}} \def\pureendow#1#2{#1:\itop{\angl{#2}}}
\def\pureendowxn{\pureendow{x}{n}} \def\endow#1#2{#1:\angl{#2}} \def\endowxn{\endow{x}{n}}
\def\IA{\@ifstar{(I\bar{A})}{(IA)}} \def\DA{\@ifstar{(D\bar{A})}{(DA)}}
\def\IbA{\@ifstar{(\bar{I}\bar{A})}{(\bar{I}A)}}
\def\DbA{\@ifstar{(\bar{D}\bar{A})}{(\bar{D}A)}}
\def\anglr{\angl{r}} \def\anglk{\angl{k}} \def\twoletsymb#1#2{\mathit{#1#2}}
"""
_BARS = r"\def\abs#1{\left|#1\right|}"
_PHYSICS = r"""
\newcommand{\dv}[3][1]{\frac{d^{#1}#2}{d#3^{#1}}}
\newcommand{\pdv}[3][1]{\frac{\partial^{#1}#2}{\partial#3^{#1}}}
\def\dd{\mathrm{d}} \def\qty{} \def\pqty#1{(#1)} \def\bqty#1{[#1]} \def\qq#1{\text{ #1 }}
"""
_COMMATH = r"""
\newcommand{\od}[3][1]{\frac{d^{#1}#2}{d#3^{#1}}}
\newcommand{\pd}[3][1]{\frac{\partial^{#1}#2}{\partial#3^{#1}}}
\def\dif{\mathrm{d}} \newcommand{\del}[2][]{(#2)} \newcommand{\sbr}[2][]{[#2]}
"""
# A manuscript that uses one of these has loaded the package, perhaps in a file that we cannot read.
TELLTALES = dict.fromkeys(
    (r"\px", r"\qx", r"\Ax", r"\sx", r"\ax", r"\eringx", r"\actsymb"), "actuarialsymbol"
)
DEFINITIONS = {
    "": _ALWAYS,
    "actuarialsymbol": _ACTUARIAL,
    "physics": _PHYSICS + _BARS,
    "commath": _COMMATH + _BARS,
}
