namespace Crt.Kernels;

/// <summary>What a tally needs to know of one estimator's fit to one replicate.</summary>
internal struct Score
{
    /// <summary>As a status: a failure that has no <see cref="FitStatus"/>, and that the caller counts.</summary>
    public const int CountedElsewhere = -1;

    public int Status;
    public double Estimate;
    public double RobustVariance, RobustDf;
    public double ModelVariance, ModelDf;
    public double PermutationP;
    public double SizeContrast, SizeVariance;

    public static Score Failed => Of(double.NaN, double.NaN, double.NaN) with { Status = CountedElsewhere };

    [MethodImpl(Inline)]
    public static Score Of(in FitResult fit) => new()
    {
        Status = (int)fit.Status,
        Estimate = fit.Estimate,
        RobustVariance = fit[Field.RobustVariance],
        RobustDf = fit[Field.RobustDf],
        ModelVariance = fit[Field.ModelVariance],
        ModelDf = fit[Field.ModelDf],
        PermutationP = fit[Field.PermutationP],
        SizeContrast = fit[Field.SizeContrast],
        SizeVariance = fit[Field.SizeVariance],
    };

    /// <summary>A fit with one variance, which its test uses whichever kind was chosen, and no other test.</summary>
    public static Score Of(double estimate, double variance, double df) => new()
    {
        Estimate = estimate,
        RobustVariance = variance,
        RobustDf = df,
        ModelVariance = variance,
        ModelDf = df,
        PermutationP = double.NaN,
        SizeVariance = double.NaN,
    };
}

/// <summary>The scores of a chunk of consecutive replicates.</summary>
internal interface IScores
{
    int Replicates { get; }

    Score this[int replicate, int estimator] { get; }
}

/// <summary>Scores read in place from a back end's results.</summary>
internal readonly ref struct FittedScores(ReadOnlySpan<FitResult> fits, int estimators) : IScores
{
    private readonly ReadOnlySpan<FitResult> fits = fits;

    public int Replicates => fits.Length / estimators;

    public Score this[int replicate, int estimator]
    {
        [MethodImpl(Inline)]
        get => Score.Of(fits[replicate * estimators + estimator]);
    }
}

/// <summary>Scores listed by replicate, and within one by estimator.</summary>
internal readonly ref struct ListedScores(ReadOnlySpan<Score> scores, int estimators) : IScores
{
    private readonly ReadOnlySpan<Score> scores = scores;

    public int Replicates => scores.Length / estimators;

    public Score this[int replicate, int estimator] => scores[replicate * estimators + estimator];
}
