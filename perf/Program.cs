using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Crt.Perf;

var comparisons = new OrderedDictionary<string, Action<Bench>>
{
    ["simulation"] = SimulationSpeed.Run,
    ["power"] = PowerSpeed.Run,
    ["jobs"] = JobSpeed.Run,
    ["variances"] = VarianceSpeed.Run,
    ["designs"] = DesignSpeed.Run,
    ["batches"] = BatchSpeed.Run,
    ["families"] = FamilySpeed.Run,
    ["kernels"] = KernelSpeed.Run,
    ["allocations"] = AllocationSpeed.Run,
    ["scaling"] = Scaling.Run,
    ["files"] = FileSpeed.Run,
    ["native"] = BatchSpeed.RunNative,
    ["r"] = FitManySpeed.Run,
};

// These compile a native library first, which takes minutes, so they run only when they are named.
string[] onRequest = ["native", "r"];

switch (args)
{
    case ["compare", .. string[] parts] when parts.All(comparisons.ContainsKey):
        using (var bench = new Bench())
        {
            foreach (string part in parts.Length > 0 ? parts : [.. comparisons.Keys.Except(onRequest)])
            {
                Console.Error.WriteLine($"The group '{part}' took {Bench.Seconds(() => comparisons[part](bench)):F0} s.");
            }
        }

        return 0;
    case ["stages"]:
        Job job = Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance);
        return BenchmarkRunner.Run<Stages>(DefaultConfig.Instance.AddJob(job)).HasCriticalValidationErrors ? 1 : 0;
    case ["coverage", string estimator]:
        Coverage.Run(Crt.Names.Parse<Crt.Estimator>(estimator).OrThrow());
        return 0;
    case ["family-coverage", string text] when int.TryParse(text, out int replicates):
        FamilyCoverage.Run(replicates);
        return 0;
    case ["traffic"]:
        return Traffic.Run("study1-1", 200) ? 0 : 1;
    case ["traffic", string scenario, string text] when int.TryParse(text, out int clusters):
        return Traffic.Run(scenario, clusters) ? 0 : 1;
    case ["traffic", string scenario, string text, "summaries"] when int.TryParse(text, out int clusters):
        return Traffic.Run(scenario, clusters, Crt.DrawMethod.Summaries) ? 0 : 1;
    case [Child.Verb, .. string[] work]:
        Child.Work(work);
        return 0;
    default:
        Console.Error.WriteLine(
            $"Run from the repository's root, with one of: compare [{string.Join("] [", comparisons.Keys)}]; stages; "
            + "coverage ESTIMATOR; family-coverage REPLICATES; traffic [SCENARIO CLUSTERS [summaries]].");
        return 2;
}
