using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>The CPU's driver for given trials under logistic, Poisson and GEE models.</summary>
internal sealed partial class CpuBackend
{
    private void FitGeneralized(
        TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation)
    {
        int[] order = source.PackingOrder();
        bool shared = order.Length == 1 && GeneralizedPlan.HasRefits(settings);
        settings.Flags |= shared ? FitFlags.SharedTrial : FitFlags.None;
        long length = GivenTrials.Length(source, settings, order[0]) + source.LongestTile();
        int lanes = WidthWithinBudget(order.Length == 1 && !shared ? Math.Min(Width, 2) : Width, length);
        Workers.Run(
            ThreadsWithinBudget(lanes * length),
            (order.Length - 1) / lanes + 1,
            workers => LaneWidths.Run(
                lanes,
                new FittingGeneralized(source, order, settings, handle, workers) { ChecksBounds = ChecksBounds }),
            cancellation);
    }

    private sealed class FittingGeneralized(
        TrialSource source, int[] order, FitSettings settings, TrialHandler handle, Workers workers)
        : KernelWork
    {
        protected override void Run<T, TMemory>()
        {
            using var work = new Workspace<T>();
            using var tile = new Workspace<T>();
            while (workers.TryTake(out int group))
            {
                ReadOnlySpan<int> trials = order.AsSpan(group * T.Width, Math.Min(T.Width, order.Length - group * T.Width));
                TrialCells[] cells = GivenTrials.CellsOf(source, trials);
                FitPlan fit = source.Plan(settings, trials[0]);
                var plan = new GeneralizedPlan(fit, fit.Length, GivenTrials.Room(source, cells, fit.Clusters));
                BatchFit.Require(
                    plan.Length <= FitPlan.LongestWorkspace, "A trial's rows and covariates need more than 1 GiB.");
                work.Reserve(plan.Length);
                GivenTrials.Load(source, trials, cells, fit, plan, work.Span, tile);
                Kernel<T, TMemory>.GeneralizedAnalysis.RunGiven(TMemory.Over(work.Span), fit, plan);
                for (int lane = 0; lane < trials.Length; lane++)
                {
                    handle(trials[lane], new TrialResults(MemoryMarshal.Cast<T, double>(work.Span)[lane..], T.Width, fit));
                }
            }
        }
    }
}
