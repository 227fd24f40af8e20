// An estimator that is not built in, from the public kernels: generalized least squares at the ICC that the trial
// was planned with, and a cluster sandwich. Only the schools' summaries are kept.
// Run it from the repository's root with: dotnet run --project examples/kernels
using Crt;
using Crt.Kernels;
using Crt.Kernels.Embedding;

const double PlannedIcc = 0.05;

// Each row is streamed into its school's summary of (baseline, score).
var schools = new Dictionary<string, (bool Treated, double[] Summary)>();
foreach (string[] cells in File.ReadLines("examples/simulated-trial.csv").Skip(1).Select(line => line.Split(',')))
{
    if (double.TryParse(cells[3], out double baseline) && double.TryParse(cells[4], out double score))
    {
        schools.TryAdd(cells[0], (cells[1] != "control", new double[ClusterSummary.Length(2)]));
        Require(ClusterSummary.Add(schools[cells[0]].Summary, [baseline, score]));
    }
}

// Each school gives (X, y)' V^-1 (X, y), with X = (arm, 1, baseline). Its arm is a multiple of the column of ones.
const int Columns = 3, Arm = 0, Outcome = 3;
var forms = new List<Func<int, int, double>>();
foreach ((bool treated, double[] summary) in schools.Values)
{
    double[] products = new double[3 * 3];
    Require(Woodbury.QuadraticForms(sigma2: 1 - PlannedIcc, tau2: PlannedIcc, summary, products));
    forms.Add((a, b) => !treated && (a == Arm || b == Arm) ? 0 : products[3 * Math.Max(a - 1, 0) + Math.Max(b - 1, 0)]);
}

int[] columns = [.. Enumerable.Range(0, Columns)];
double Total(int a, int b) => forms.Sum(form => form(a, b));

// beta = B^-1 sum X' V^-1 y, where B = sum X' V^-1 X.
double[] factor = new double[Cholesky.FactorLength(Columns)];
Require(Cholesky.Factor([.. from a in columns from b in columns select Total(a, b)], Columns, factor));
double[] beta = [.. columns.Select(a => Total(a, Outcome))];
Require(Cholesky.Solve(factor, beta));

// The sandwich adds up the squares of the arm's entry in B^-1 X' V^-1 (y - X beta).
double variance = 0;
foreach (Func<int, int, double> form in forms)
{
    double[] influence = [.. columns.Select(a => form(a, Outcome) - columns.Sum(b => form(a, b) * beta[b]))];
    Require(Cholesky.Solve(factor, influence));
    variance += influence[Arm] * influence[Arm];
}

Console.WriteLine($"At an ICC of {PlannedIcc}: {beta[Arm]:F5} (SE {Math.Sqrt(variance):F5})");

// The built-in mixed model estimates the ICC, from the same summaries.
var mixed = new SummaryFit
{
    Summaries = [.. schools.Values.SelectMany(school => school.Summary)],
    Treated = [.. schools.Values.Select(school => school.Treated)],
    Covariates = 1,
    Estimator = Estimator.MixedAncova1,
    Variance = Variance.Cr0,
};
Require(mixed.Run(new double[mixed.WorkspaceLength], out FitResult fit));
Console.WriteLine($"At the fitted {fit.Tau2 / (fit.Tau2 + fit.Sigma2):F2}: {fit.Estimate:F5} (SE {fit.StandardError:F5})");

static void Require(KernelStatus status)
{
    if (status != KernelStatus.Ok)
    {
        throw new InvalidOperationException($"A kernel refused: {status}.");
    }
}
