"""A model of your own, for user_model.xlsx.

Open the two together with `gmcal user_model.xlsx --model-file margules.py`.

x holds the mole fractions, T is in kelvins, and p holds the workbook's 19 parameter cells in the
order E1:E6, H3:H5, K3:K5, L3:L5, M3:M5, L6. Use plain arithmetic, exp, log and sqrt, with no `if`
on x or T: gmcal works out the derivatives and the proofs from this one function.
"""


def excess_gibbs(x, T, p):
    """Margules: gᴱ/RT = Σ xi xj (Aji xi + Aij xj), over the pairs 12, 13 and 23."""
    x1, x2, x3 = x
    a12, a21, a13, a31, a23, a32 = p[:6]
    return (
        x1 * x2 * (a21 * x1 + a12 * x2)
        + x1 * x3 * (a31 * x1 + a13 * x3)
        + x2 * x3 * (a32 * x2 + a23 * x3)
    )
