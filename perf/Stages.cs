using BenchmarkDotNet.Attributes;
using Crt.Kernels;

namespace Crt.Perf;

/// <summary>Each stage of a replicate of study1-1, on the widest lanes. Times and allocations are per trial.</summary>
[MemoryDiagnoser]
public class Stages : IDisposable
{
    /// <summary>The trials of one call: whole vectors at any width.</summary>
    public const int Trials = 8;

    private ISteps steps = null!;

    private interface ISteps : IDisposable
    {
        void Repeat(Step step);
    }

    private enum Step
    {
        Normals,
        Draw,
        Summaries,
        Rows,
        Fit,
        Robust,
        Cr2,
        Jackknife,
        Whole,
    }

    [Params(20, 200)]
    public int Clusters { get; set; }

    [GlobalSetup]
    public void SetUp() => LaneWidths.Run(LaneWidths.Widest, new Choice(this));

    [Benchmark(OperationsPerInvoke = Trials)]
    public void Normals() => steps.Repeat(Step.Normals);

    [Benchmark(OperationsPerInvoke = Trials)]
    public void Draw() => steps.Repeat(Step.Draw);

    [Benchmark(OperationsPerInvoke = Trials)]
    public void DrawAndSummarize() => steps.Repeat(Step.Summaries);

    [Benchmark(OperationsPerInvoke = Trials)]
    public void CenterAndPool() => steps.Repeat(Step.Rows);

    [Benchmark(OperationsPerInvoke = Trials)]
    public void FitAncova1() => steps.Repeat(Step.Fit);

    [Benchmark(OperationsPerInvoke = Trials)]
    public void RobustVariance() => steps.Repeat(Step.Robust);

    [Benchmark(OperationsPerInvoke = Trials)]
    public void Cr2Variance() => steps.Repeat(Step.Cr2);

    [Benchmark(OperationsPerInvoke = Trials)]
    public void JackknifeVariance() => steps.Repeat(Step.Jackknife);

    [Benchmark(OperationsPerInvoke = Trials)]
    public void WholeReplicate() => steps.Repeat(Step.Whole);

    [GlobalCleanup]
    public void Dispose()
    {
        steps.Dispose();
        GC.SuppressFinalize(this);
    }

    private sealed class Choice(Stages stages) : ILaneWork
    {
        public void Run<T>() where T : unmanaged, ILane<T> => stages.steps = new Steps<T>(Workloads.Study(stages.Clusters));
    }

    private sealed class Steps<T> : ISteps
        where T : unmanaged, ILane<T>
    {
        private readonly Fitted robust, cr2, jackknife;
        private readonly ArrayTape tape;

        public Steps(Scenario scenario)
        {
            tape = new ArrayTape(scenario.Source.Program);
            robust = new Fitted(scenario, AnalysisOptions.Default);
            cr2 = new Fitted(scenario, new() { Estimators = [Estimator.MixedAncova1], Variance = Variance.Cr2 });
            jackknife = new Fitted(scenario, new() { Estimators = [Estimator.MixedAncova1], Variance = Variance.Jackknife });
        }

        public void Repeat(Step step)
        {
            Fitted on = step switch { Step.Cr2 => cr2, Step.Jackknife => jackknife, _ => robust };
            for (int done = 0; done < Trials; done += T.Width)
            {
                Run(step, on, on.Work.Memory, on.Plan);
            }
        }

        public void Dispose() => Array.ForEach([robust, cr2, jackknife], each => each.Dispose());

        private void Run(Step step, Fitted on, SpanMemory<T> work, in SimulationPlan plan)
        {
            var tile = default(Tile);
            switch (step)
            {
                case Step.Normals:
                    // One for each cluster, and two for each member of its population.
                    Distributions<T, SpanMemory<T>>.FillNormal(
                        work.At(plan.Generator), 0, 0, 1, plan.ClusterLength, work.At(plan.Assignment.Uniforms.Start));
                    for (int first = 0; first < 2 * plan.Fit.Clusters; first += plan.TileBlocks)
                    {
                        int clusters = Math.Min(plan.TileBlocks, 2 * plan.Fit.Clusters - first);
                        Distributions<T, SpanMemory<T>>.FillNormal(
                            work.At(plan.Generator),
                            1,
                            first,
                            clusters,
                            plan.Shape.Population,
                            work.At(plan.IndividualRegisters));
                    }

                    break;
                case Step.Draw:
                    TrialDraw<T, SpanMemory<T>, ArrayTape>.Clusters(work, plan, tape);
                    for (int first = 0; first < plan.Fit.Clusters; first += plan.TileBlocks)
                    {
                        TrialDraw<T, SpanMemory<T>, ArrayTape>.Individuals(work, plan, tape, first, ref tile);
                    }

                    break;
                case Step.Summaries: TrialDraw<T, SpanMemory<T>, ArrayTape>.Summaries(work, plan, tape, T.Indices + 1); break;
                case Step.Rows: Kernel<T, SpanMemory<T>>.TrialAnalysis.TurnTo(work, plan.Fit, 0, 0, ref on.Task); break;
                case Step.Fit: on.Refit(); break;
                case Step.Robust:
                    Kernel<T, SpanMemory<T>>.InfluenceFunction.Compute(work, plan.Fit, on.Task.Regression, on.Fit);
                    break;
                case Step.Cr2:
                    var variance = default(Kernel<T, SpanMemory<T>>.VarianceEstimate);
                    Kernel<T, SpanMemory<T>>.Sandwich.Compute(
                        work, plan.Fit, on.Task.Regression, on.Fit, VarianceTraits.Recommended, ref variance);
                    break;
                case Step.Jackknife:
                    Kernel<T, SpanMemory<T>>.LinearRefits.Run(work, plan.Fit, on.Task, 1, 0);
                    Kernel<T, SpanMemory<T>>.Jackknife.Report(work, plan.Fit, on.Task, new(work));
                    break;
                default:
                    TrialDraw<T, SpanMemory<T>, ArrayTape>.Simulate(work, plan, default(LinearFamily), tape, T.Indices + 1);
                    break;
            }
        }

        /// <summary>A workspace in which a vector of replicates has been drawn and fitted.</summary>
        private sealed class Fitted : IDisposable
        {
            public readonly SimulationPlan Plan;
            public readonly Workspace<T> Work;
            public Kernel<T, SpanMemory<T>>.FitTask Task;
            public Kernel<T, SpanMemory<T>>.Fit Fit;

            public Fitted(Scenario scenario, AnalysisOptions options)
            {
                Plan = new SimulationRun(scenario, new() { Analysis = options }).Plan;
                Work = new Workspace<T>(Plan.Length);
                TrialDraw<T, SpanMemory<T>, ArrayTape>.Simulate(
                    Work.Memory, Plan, default(LinearFamily), new ArrayTape(scenario.Source.Program), T.Indices + 1);
                Kernel<T, SpanMemory<T>>.TrialAnalysis.TurnTo(Work.Memory, Plan.Fit, 0, 0, ref Task);
                Refit();
            }

            public void Refit() => Kernel<T, SpanMemory<T>>.ModelFit.Run(
                Work.Memory, Plan.Fit, Task.Regression, Model.Of(Estimator.MixedAncova1), Absorbed.Nothing, ref Fit);

            public void Dispose() => Work.Dispose();
        }
    }
}
