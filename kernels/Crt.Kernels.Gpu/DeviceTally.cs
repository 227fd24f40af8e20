using System.Runtime.CompilerServices;
using ILGPU;
using Record = Crt.Kernels.Kernel<Crt.Kernels.Lane1, Crt.Kernels.Gpu.StridedMemory>.Result;

namespace Crt.Kernels.Gpu;

/// <summary>
/// How a launch's results are tallied where they lie. The sums, and the scores on their way there, take the place of the
/// workspaces that follow the results, which a launch of at least one whole chunk always has room for.
/// </summary>
internal readonly struct TallyPlan(in FitPlan fit, int threads, ScoringRules rules)
{
    public readonly ScoringRules Rules = rules;
    public readonly int Estimators = fit.Settings.Models.Count;
    public readonly int ResultStride = fit.Results.Stride;
    public readonly int SumsStart = fit.ResultsEnd * threads;
    public readonly int Chunks = ((threads - 1) / Backend.Chunk) + 1;

    /// <summary>The length of one chunk's sums.</summary>
    public int SumsEach
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Estimators * Sums.Count;
    }
}

/// <summary>
/// A device's driver of <see cref="Scoring{T, TMemory}"/>: one thread sums one chunk, in the CPU's order.
/// </summary>
internal static class DeviceTally
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run(int chunk, ArrayView<Lane1> work, int threads, TableTape table, in TallyPlan plan)
    {
        int first = chunk * Backend.Chunk;
        int replicates = threads - first < Backend.Chunk ? threads - first : Backend.Chunk;
        int rowsStart = plan.SumsStart + (plan.Chunks * plan.SumsEach);
        var rows = new StridedMemory(work, rowsStart + (first * ScoreRow<Lane1, StridedMemory>.Length), 1);
        for (int estimator = 0; estimator < plan.Estimators; estimator++)
        {
            for (int r = 0; r < replicates; r++)
            {
                var result = new Record(new StridedMemory(work, first + r, threads).At(estimator * plan.ResultStride));
                Load(result, table, estimator, new ScoreRow<Lane1, StridedMemory>(rows, r));
            }

            var sums = new StridedMemory(work, plan.SumsStart + (chunk * plan.SumsEach) + (estimator * Sums.Count), 1);
            Scoring<Lane1, StridedMemory>.Sum(rows, replicates, plan.Rules, sums);
        }
    }

    /// <summary>The first estimator's error stays in the row for the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Load(Record result, TableTape table, int estimator, ScoreRow<Lane1, StridedMemory> row)
    {
        row.Status = result.Status;
        row.Estimate = Lane1.IfEqual(result.Status, 0, result.Estimate, double.NaN);
        row.Error = row.Estimate - table.Constant(CriticalCurve.Nodes + estimator);
        row.FirstError = estimator == 0 ? row.Error : row.FirstError;
        row.RobustVariance = result.RobustVariance;
        row.RobustCritical = CriticalCurve.At(table, result.RobustDf);
        row.ModelVariance = result.ModelVariance;
        row.ModelCritical = CriticalCurve.At(table, result.ModelDf);
        row.PermutationP = result.PermutationP;
        row.SizeContrast = result.SizeContrast;
        row.SizeVariance = result.SizeVariance;
        row.SizeCritical = row.RobustCritical;
    }
}

/// <summary>A <see cref="ChunkTally.Table"/>, which has constants and no code.</summary>
internal readonly struct TableTape(ArrayView<double> constants) : ITape
{
    public int Code(int index) => 0;

    public double Constant(int index) => constants[index];
}
