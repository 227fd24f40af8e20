namespace Crt.Tests.Shipping;

/// <summary>Scripts pick CSV columns by number, so those of release 0.1.0 stay first, in their order.</summary>
public class ReleasedColumnTests
{
    private const string Analyze = "analyze tests/fixtures/uneven.csv --cluster site --treatment arm --outcome y";
    private const string Estimates =
        "estimator,estimate,se,df,ciLow,ciHigh,pValue,pvr,sigma2,tau2,icc,iccLow,iccHigh,logLik,boundary";

    [Theory]
    [InlineData(Analyze, $"{Estimates},status,message")]
    [InlineData(
        $"{Analyze} --permutations 19",
        $"{Estimates},permutationP,permutationCiLow,permutationCiHigh,permutationAssignments,permutationExact,status,message")]
    [InlineData(
        "power --clusters 20 --cluster-size 20 --icc 0.05 --effect 0.3 --replicates 64",
        "estimator,clusters,clusterSize,effect,icc,power,powerLow,powerHigh,typeOneError,typeOneErrorLow,typeOneErrorHigh,"
            + "formulaPower,empiricalSe,relativeEfficiency,replicates,failed,failedUnderNull,"
            + "powerMcse,typeOneErrorMcse,empiricalSeMcse,relativeEfficiencyMcse")]
    public void New_columns_come_last(string command, string released) =>
        Assert.StartsWith($"{released},", Shell.Crt($"{command} --format csv".Split(' ')).Text(), StringComparison.Ordinal);
}
