using System.Numerics;

namespace Crt.Props;

public class ConstrainedRandomization
{
    /// <summary>
    /// Under the sharp null the outcomes are fixed, so every assignment can be tried as the observed one. The test must
    /// take those of the space and no other, and reject a share of them equal to each level that it can reach.
    /// </summary>
    [Theory]
    [InlineData(4, false, false, false)]
    [InlineData(3, false, false, false)]
    [InlineData(4, true, false, false)]
    [InlineData(4, false, true, false)]
    [InlineData(4, false, false, true)]
    public void The_test_within_a_space_has_exact_level(int treated, bool stratified, bool sampled, bool lost) =>
        Law.Holds(Arbitraries.Trials(), 3, trial =>
        {
            var ids = trial.Trial.Clusters.Take(8).Select(cluster => cluster.Id).ToList();
            var data = trial.Data;
            var rows = Enumerable.Range(0, data.Outcome.Length).Where(row => ids.Contains(data.Clusters[row])).ToArray();
            var clusters = Array.ConvertAll(rows, row => data.Clusters[row]);
            var outcome = Array.ConvertAll(rows, row => data.Outcome[row]);

            // Balancing the outcome's own cluster means is the worst case for a test that ignores the constraint.
            var space = ClusterData.Of(ids)
                .WithCovariate("mean", ids.Select(id => outcome.Where((_, row) => clusters[row] == id).Average()))
                .WithStrata(stratified ? ids.Select((_, i) => $"{i / 4}") : [])
                .Randomize(new(rows.Length) { Pi = treated / 8.0, Keep = 0.4, Candidates = sampled ? 50 : 100 })
                .OrThrow().Space;
            var seen = outcome.Select((y, row) => lost && clusters[row] == ids[0] ? double.NaN : y).ToArray();
            var assigned = Enumerable.Range(0, 1 << 8)
                .Where(mask => BitOperations.PopCount((uint)mask) == treated)
                .Select(mask => clusters.Select(id => (mask >> ids.IndexOf(id) & 1) == 1))
                .Select(arms => Trial.Create(TrialData.Of(clusters, arms, seen)).OrThrow());
            var options = new AnalysisOptions { Estimators = [IndividualUnadjusted], Permutations = 100, Space = space };
            var tested = Trial.AnalyzeEach(assigned, options)
                .OfType<Success<Analysis>>()
                .Select(analysis => analysis.Value)
                .ToList();
            Assert.Equal(space.Kept, tested.Count);

            // With a cluster lost, the level is exact given that cluster's arm.
            foreach (var alike in tested.GroupBy(analysis => analysis.Trial.TreatedLosses.Clusters.Length))
            {
                var pValues = alike.Select(analysis => analysis.Estimates[0].Permutation.Value.PValue).ToArray();
                Assert.All(pValues, level =>
                    Close.Absolute(level, pValues.Average(p => p <= level + 1e-12 ? 1.0 : 0), 1e-12, "the share rejected"));
            }
        });
}
