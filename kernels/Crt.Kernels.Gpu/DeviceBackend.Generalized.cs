namespace Crt.Kernels.Gpu;

/// <summary>
/// A device's driver for given trials under logistic, Poisson and GEE models. Their cells are sent whole.
/// </summary>
public sealed partial class DeviceBackend
{
    private void FitGeneralized(
        TrialSource source, FitSettings settings, int[] order, TrialHandler handle, CancellationToken cancellation)
    {
        // Each thread has its own cells' places, so one plan with room for the most serves them all.
        FitPlan fit = source.Plan(settings, order[0]);
        CellShape room = order
            .Select(trial => GivenTrials.Room(source, GivenTrials.CellsOf(source, [trial]), fit.Clusters))
            .Aggregate((most, own) =>
                most with { Count = Math.Max(most.Count, own.Count), Longest = Math.Max(most.Longest, own.Longest) });
        var plan = new Extended<FitPlan>(fit, new GeneralizedPlan(fit, fit.Length, room));
        double cost = TrialCost.Of(fit, room.Count);
        double[] results = [];
        for (int done = 0, launched; done < order.Length; done += launched)
        {
            const string Kernel = nameof(DeviceKernels.FitGeneralized);
            launched = queue.Launch(Kernel, plan.Generalized.Length, cost, order.Length - done, (device, threads) =>
            {
                double[] input = Interleave(source, order[done..(done + threads)], plan, cancellation);
                device.FitGeneralized(plan, threads, input, Room(ref results, fit, threads));
            });
            for (int t = 0; t < launched; t++)
            {
                handle(order[done + t], new TrialResults(results.AsSpan(t), launched, fit));
            }
        }
    }

    /// <summary>The trials' workspaces from the end of the results to the end of the cells.</summary>
    private double[] Interleave(TrialSource source, int[] trials, Extended<FitPlan> plan, CancellationToken cancellation)
    {
        (int start, int end) = (plan.Linear.ResultsEnd, plan.Generalized.Cells.Spreads.Start);
        double[] input = new double[(end - start) * trials.Length];
        Workers.Run(Threads, trials.Length, workers =>
        {
            using var work = new Workspace<Lane1>(end);
            using var tile = new Workspace<Lane1>();
            while (workers.TryTake(out int t))
            {
                ReadOnlySpan<int> one = trials.AsSpan(t, 1);
                GivenTrials.Load(
                    source,
                    one,
                    GivenTrials.CellsOf(source, one),
                    plan.Linear,
                    plan.Generalized,
                    work.Span,
                    tile);
                for (int e = start; e < end; e++)
                {
                    input[(e - start) * trials.Length + t] = work.Span[e].Value;
                }
            }
        }, cancellation);
        return input;
    }
}
