namespace Crt.Tests.Files;

public class ClusterCovariateTests
{
    private const double Blank = double.NaN;

    private static readonly TrialData Data = TrialData.Of(
        ["a", "b", "a", "b", "c", "c", "a"],
        [true, false, true, false, true, true, true],
        [Blank, 2, 3, 4, 5, 6, 7]);

    [Theory]
    [InlineData(MissingCovariates.Mean), InlineData(MissingCovariates.Drop), InlineData(MissingCovariates.Error)]
    public void Blanks_get_their_cluster_s_value_even_from_a_row_that_is_dropped(MissingCovariates policy)
    {
        var data = Data.WithCovariate("size", [10, Blank, Blank, 20, 30, 30, Blank])
            .WithCategories("kind", ["u", "r", "", "", "", "u", ""]);
        var trial = Trial.Create(data.WithMissingCovariates(policy)).OrThrow();
        Assert.Equal([10, 10, 20, 20, 30, 30], trial.Covariates[0].Values.ToArray());
        Assert.Equal([1, 1, 0, 0, 1, 1], trial.Covariates[1].Values.ToArray());
        trial.Notes.Mentions("'size'", "cluster-level", "3 rows");
    }

    [Fact]
    public void Two_values_in_any_cluster_make_it_an_individual_s()
    {
        var trial = Trial.Create(Data.WithCovariate("age", [10, Blank, Blank, 20, 30, 25, Blank])).OrThrow();
        Assert.Equal([25, 25, 25, 20, 30, 25], trial.Covariates[0].Values.ToArray());
    }
}
