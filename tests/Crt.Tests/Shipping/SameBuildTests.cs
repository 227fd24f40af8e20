using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;
using System.Text;

namespace Crt.Tests.Shipping;

public class SameBuildTests
{
    [Theory]
    [InlineData("Crt.Core", "Crt.Kernels"), InlineData("Crt.Kernels.Gpu", "Crt.Kernels"), InlineData("Crt.IO", "Crt.Core")]
    public void A_library_does_not_run_with_another_build_of_one_whose_internals_it_uses(string user, string used)
    {
        var version = typeof(Backend).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
        var later = "9" + version[1..];
        var image = File.ReadAllBytes(Assembly.Load(used).Location);

        // In the metadata, an attribute's text follows its length.
        var at = image.AsSpan().IndexOf([(byte)version.Length, .. Encoding.UTF8.GetBytes(version)]);
        Encoding.UTF8.GetBytes(later).CopyTo(image, at + 1);
        var context = new AssemblyLoadContext(user, isCollectible: true);
        context.LoadFromStream(new MemoryStream(image));
        var module = context.LoadFromAssemblyPath(Assembly.Load(user).Location).ManifestModule;

        var failure = Assert.Throws<TypeInitializationException>(() => RuntimeHelpers.RunModuleConstructor(module.ModuleHandle));
        Assert.Contains(
            $"{user} {version} cannot run with {used} {later}", failure.GetBaseException().Message, StringComparison.Ordinal);
    }
}
