using System.Numerics;

namespace Crt.Kernels;

/// <summary>Takes the sums of a chunk of so many replicates: <see cref="Sums.Count"/> for each estimator in turn.</summary>
internal delegate void SumsHandler(int replicates, ReadOnlySpan<double> sums);

/// <summary>The CPU's driver of <see cref="Scoring{T, TMemory}"/>: it turns a chunk's scores into lanes.</summary>
/// <param name="truths">Each estimator's true value, on the scale of inference.</param>
/// <param name="rules">The tests.</param>
/// <param name="criticalValues">Their critical values.</param>
internal sealed class ChunkTally(double[] truths, ScoringRules rules, CriticalValues criticalValues)
{
    /// <summary>The lanes to use: by default no more than the estimators fill.</summary>
    public int Width { get; init; } =
        Math.Min(LaneWidths.Widest, (int)BitOperations.RoundUpToPowerOf2((uint)truths.Length));

    public ScoringRules Rules => rules;

    /// <summary>What a device reads: the critical values' <see cref="CriticalCurve"/>, and then the true values.</summary>
    public double[] Table => field ??= [.. criticalValues.Curve(), .. truths];

    /// <summary>A handler of results that passes on their sums.</summary>
    public ChunkHandler Before(SumsHandler handle) => [MethodImpl(Stage)] (int _, ReadOnlySpan<FitResult> results) =>
    {
        Span<double> sums = stackalloc double[truths.Length * Sums.Count];
        Sum(new FittedScores(results, truths.Length), sums);
        handle(results.Length / truths.Length, sums);
    };

    /// <summary>
    /// Writes <see cref="Sums.Count"/> sums for each estimator in turn. Safe to call from several threads.
    /// </summary>
    public void Sum<TScores>(TScores scores, Span<double> sums)
        where TScores : struct, IScores, allows ref struct
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(scores.Replicates, Backend.Chunk);
        switch (Width)
        {
            case 8: Sum<Lane8, TScores>(scores, sums); break;
            case 4: Sum<Lane4, TScores>(scores, sums); break;
            case 2: Sum<Lane2, TScores>(scores, sums); break;
            default: Sum<Lane1, TScores>(scores, sums); break;
        }
    }

    [MethodImpl(Stage)]
    private void Sum<T, TScores>(TScores scores, Span<double> sums)
        where T : unmanaged, ILane<T>
        where TScores : struct, IScores, allows ref struct
    {
        // A spare lane scores zeros, or what the group before left there, and is not read.
        Span<T> rows = stackalloc T[Backend.Chunk * ScoreRow<T, SpanMemory<T>>.Length];
        Span<T> totals = stackalloc T[Sums.Count];
        for (int r = 0, count = scores.Replicates; r < count; r++)
        {
            new ScoreRow<T, SpanMemory<T>>(new(rows), r).FirstError = scores[r, 0].Estimate - truths[0];
        }

        for (int first = 0; first < truths.Length; first += T.Width)
        {
            int lanes = Math.Min(T.Width, truths.Length - first);
            for (int lane = 0; lane < lanes; lane++)
            {
                Load(scores, first + lane, new SpanMemory<T>(rows), lane);
            }

            Scoring<T, SpanMemory<T>>.Sum(new(rows), scores.Replicates, rules, new(totals));
            for (int lane = 0; lane < lanes; lane++)
            {
                for (int s = 0; s < Sums.Count; s++)
                {
                    sums[(first + lane) * Sums.Count + s] = totals[s].Lane(lane);
                }
            }
        }
    }

    [MethodImpl(Stage)]
    private void Load<T, TScores>(TScores scores, int estimator, SpanMemory<T> rows, int lane)
        where T : unmanaged, ILane<T>
        where TScores : struct, IScores, allows ref struct
    {
        for (int r = 0, count = scores.Replicates; r < count; r++)
        {
            Score score = scores[r, estimator];
            var row = new ScoreRow<T, SpanMemory<T>>(rows, r);
            double estimate = score.Estimate;
            double error = estimate - truths[estimator];
            double distance = estimate - rules.NullEffect;
            row.Status.Lane(lane) = score.Status;
            row.Estimate.Lane(lane) = estimate;
            row.Error.Lane(lane) = error;
            row.RobustVariance.Lane(lane) = score.RobustVariance;
            row.RobustCritical.Lane(lane) =
                criticalValues.For(score.RobustDf, score.RobustVariance, error, distance);
            if (rules.IsStandardized)
            {
                row.SizeContrast.Lane(lane) = score.SizeContrast;
                row.SizeVariance.Lane(lane) = score.SizeVariance;
                row.SizeCritical.Lane(lane) =
                    criticalValues.For(score.RobustDf, score.SizeVariance, score.SizeContrast, 0);
            }
            else
            {
                row.ModelVariance.Lane(lane) = score.ModelVariance;
                row.ModelCritical.Lane(lane) =
                    criticalValues.For(score.ModelDf, score.ModelVariance, error, distance);
                row.PermutationP.Lane(lane) = score.PermutationP;
            }
        }
    }
}
