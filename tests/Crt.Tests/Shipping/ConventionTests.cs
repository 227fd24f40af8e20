using System.Reflection;
using System.Runtime.CompilerServices;

namespace Crt.Tests.Shipping;

public class ConventionTests
{
    private const BindingFlags Own =
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly Type[] Core = typeof(Trial).Assembly.GetExportedTypes();

    [Fact]
    public void The_core_s_types_are_closed_and_immutable()
    {
        Assert.All(Core, type =>
            Assert.True(type.IsSealed || (type.IsAbstract && type.GetConstructors().Length == 0), type.Name));
        Assert.All(Core.Where(type => !type.IsEnum).SelectMany(type => type.GetFields(Own)), field =>
            Assert.True(field.IsInitOnly || field.IsLiteral, field.Name));
        Assert.All(Core.SelectMany(type => type.GetProperties(Own)), property =>
            Assert.True(
                property.GetSetMethod()?.ReturnParameter.GetRequiredCustomModifiers().Contains(typeof(IsExternalInit)) != false
                    && !property.PropertyType.IsArray,
                property.Name));
    }

    [Fact]
    public void The_core_s_signatures_have_no_null_ref_out_or_span()
    {
        var methods = Core.SelectMany(type => type.GetMethods(Own))
            .Where(method => method.Name is not ("Deconstruct" or "Equals" or "op_Equality" or "op_Inequality"));
        Assert.All(methods.SelectMany(method => method.GetParameters().Append(method.ReturnParameter)), parameter =>
        {
            var type = parameter.ParameterType;
            var nullable = !type.IsGenericParameter
                && new NullabilityInfoContext().Create(parameter).ReadState == NullabilityState.Nullable;
            Assert.False(type.IsByRef || type.IsByRefLike || nullable, $"{parameter.Member.DeclaringType}.{parameter.Member}");
        });
    }
}
