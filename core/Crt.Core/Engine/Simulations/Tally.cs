using System.Numerics;
using System.Runtime.CompilerServices;
using Crt.Kernels;

namespace Crt;

/// <summary>
/// Scores replicates against each estimator's true value. A chunk is summed in replicate order, and chunks' sums are
/// added exactly, so the totals have the same bits however the chunks are shared out. Its size does not grow with the
/// replicates.
/// </summary>
internal sealed class Tally
{
    /// <summary>From here the t and normal quantiles agree to six digits, and the former is slow to find.</summary>
    private const double NormalDf = 1e7;

    private readonly int estimators;
    private readonly int builtIn;
    private readonly ChunkTally chunks;
    private readonly FailureLog[] logs;

    /// <summary><see cref="Sums.Count"/> for each estimator in turn.</summary>
    private readonly ExactSum[] totals;

    public Tally(SimulationOptions options, double[] truths)
    {
        AnalysisOptions analysis = options.Analysis;
        var reference = ReferenceDistribution.Of(analysis);
        var rules = new ScoringRules
        {
            NullEffect = analysis.NullEffect,
            Side = analysis.Side,
            Alpha = 1 - analysis.Level,
            Standardized = analysis.Estimand == Estimand.Coefficient ? 0 : 1,
            ModelBased = analysis.IsModelBased ? 1 : 0,
        };
        var criticalValues = new CriticalValues(df => df < NormalDf || analysis.DegreesOfFreedom.HasValue
            ? reference.Critical(df)
            : ReferenceDistribution.NormalCritical(analysis.Level));
        estimators = analysis.Estimators.Length + options.CustomEstimators.Length;
        builtIn = analysis.Estimators.Length;
        chunks = new ChunkTally(truths, rules, criticalValues);
        logs = [.. Enumerable.Range(0, estimators).Select(_ => new FailureLog())];
        totals = [.. Enumerable.Range(0, estimators * Sums.Count).Select(_ => new ExactSum())];
    }

    /// <summary>Adds a chunk that the kernels drew and fitted. Safe to call from several threads.</summary>
    public void Add(ReadOnlySpan<FitResult> chunk)
    {
        Span<double> sums = stackalloc double[totals.Length];
        chunks.Sum(new FittedScores(chunk, estimators), sums);
        AddExactly(sums);
    }

    /// <summary>Has a back end draw, fit and sum a range of replicates, and reports each chunk's count.</summary>
    public void Add(Backend backend, ReplicateRange range, Action<int> report, CancellationToken cancellation) =>
        backend.Tally(range, chunks, (replicates, sums) =>
        {
            AddExactly(sums);
            report(replicates);
        }, cancellation);

    /// <summary>Adds the next replicates in order, from the start of a chunk.</summary>
    /// <param name="first">The first one's number.</param>
    /// <param name="drawn">The kernels' results for the built-in estimators, or none if a generator drew.</param>
    /// <param name="called">Each replicate's results for the other estimators.</param>
    public void Add(int first, FitResult[] drawn, CalledFit[][] called)
    {
        var scores = new List<Score>(called.Length * estimators);
        for (int r = 0; r < called.Length; r++)
        {
            scores.AddRange(
                drawn.Length == 0 ? [] : drawn[(r * builtIn)..((r + 1) * builtIn)].Select(fit => Score.Of(fit)));
            foreach (CalledFit fit in called[r])
            {
                if (fit.Result is Refusal<ReplicateFit> failure)
                {
                    logs[scores.Count % estimators].Add(first + r, failure.Problem);
                }

                scores.Add(ScoreOf(fit));
            }
        }

        double[] sums = new double[totals.Length];
        foreach (Score[] chunk in scores.Chunk(Backend.Chunk * estimators))
        {
            chunks.Sum(new ListedScores(chunk, estimators), sums);
            AddExactly(sums);
        }
    }

    public double[] SumsOf(int estimator) =>
        Array.ConvertAll(totals[(estimator * Sums.Count)..((estimator + 1) * Sums.Count)], sum => sum.Value);

    public ImmutableArray<FailureCount> FailuresOf(int estimator) =>
    [
        .. from status in Enum.GetValues<FitStatus>()
           let count = (int)totals[estimator * Sums.Count + Sums.Statuses + (int)status].Value
           where count > 0
           select new FailureCount(Failures.Explain(status), count),
        .. logs[estimator].Counts,
    ];

    /// <summary>The exact sums as a shard file holds them: equally many for each estimator in turn.</summary>
    public (BigInteger Mantissa, int Exponent)[] Export()
    {
        (BigInteger Mantissa, int Exponent)[][] each = [.. totals.Select(sum => sum.Exact).Chunk(Sums.Count)];
        int used = each.Max(sums => Array.FindLastIndex(sums, sum => !sum.Mantissa.IsZero)) + 1;
        return [.. each.SelectMany(sums => sums.Take(Math.Max(used, Sums.AlwaysStored)))];
    }

    /// <summary>Adds what <see cref="Export"/> gave, or returns false if it cannot have given this.</summary>
    public bool TryImport((BigInteger Mantissa, int Exponent)[] sums)
    {
        (int stored, int over) = Math.DivRem(sums.Length, estimators);
        bool valid = over == 0 && stored is >= Sums.AlwaysStored and <= Sums.Count;
        for (int s = 0; valid && s < sums.Length; s++)
        {
            valid = totals[s / stored * Sums.Count + s % stored].TryAdd(sums[s].Mantissa, sums[s].Exponent);
        }

        return valid;
    }

    private static Score ScoreOf(CalledFit called)
    {
        if (called.Result is not Success<ReplicateFit> { Value: var fit })
        {
            return Score.Failed;
        }

        Score score = Score.Of(fit.Estimate, fit.RobustSe * fit.RobustSe, called.RobustDf.Or(fit.DegreesOfFreedom));
        score.ModelVariance = fit.ModelSe.Map(se => se * se).Or(score.RobustVariance);
        score.ModelDf = called.ModelDf.Or(score.RobustDf);
        score.PermutationP = called.PermutationP.Or(double.NaN);
        score.SizeContrast = called.SizeTest.Map(test => test.Contrast).Or(double.NaN);
        score.SizeVariance = called.SizeTest.Map(test => test.StandardError * test.StandardError).Or(double.NaN);
        return score;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddExactly(ReadOnlySpan<double> sums)
    {
        lock (totals)
        {
            for (int s = 0; s < sums.Length; s++)
            {
                if (sums[s] != 0)
                {
                    totals[s].Add(sums[s]);
                }
            }
        }
    }
}
