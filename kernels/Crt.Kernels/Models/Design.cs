namespace Crt.Kernels;

/// <summary>
/// The columns of (Q, y): 1, A, the covariates, their products with A, and last the outcome. Each is one of the
/// variables (1, x_1 ... x_p, y), alone or times the arm.
/// </summary>
internal readonly struct Design
{
    public const int Intercept = 0, Treatment = 1, FirstCovariate = 2;

    /// <summary>p, whether or not the model uses them.</summary>
    public readonly int Covariates;

    /// <summary>p or 0.</summary>
    public readonly int MainEffects, Products;

    [MethodImpl(Inline)]
    public Design(Adjustment adjustment, int covariates)
    {
        Covariates = covariates;
        MainEffects = adjustment == Adjustment.None ? 0 : covariates;
        Products = adjustment == Adjustment.Ancova2 ? covariates : 0;
    }

    public int FirstProduct
    {
        [MethodImpl(Inline)]
        get => FirstCovariate + MainEffects;
    }

    /// <summary>The columns of Q.</summary>
    public int Columns
    {
        [MethodImpl(Inline)]
        get => FirstProduct + Products;
    }

    /// <summary>The column of y.</summary>
    public int Outcome
    {
        [MethodImpl(Inline)]
        get => Columns;
    }

    /// <summary>The variable that a column is made from: 0 for the constant, p + 1 for the outcome.</summary>
    [MethodImpl(Inline)]
    public int Variable(int column) =>
        column == Outcome ? Covariates + 1
        : column >= FirstProduct ? column - FirstProduct + 1
        : column >= FirstCovariate ? column - FirstCovariate + 1
        : 0;

    [MethodImpl(Inline)]
    public bool TimesArm(int column) => column == Treatment || (column >= FirstProduct && column < Outcome);
}
