namespace Crt.Tests.Support;

/// <summary>Paths in and beside the checkout.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string At(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    public static string Fixture(string name) => At(Path.Combine("tests/fixtures", name));

    private static string FindRoot()
    {
        var directory = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(directory.FullName, "Crt.Kernels.sln")))
        {
            directory = directory.Parent ?? throw new InvalidOperationException("The tests run outside the checkout.");
        }

        return directory.FullName;
    }
}
