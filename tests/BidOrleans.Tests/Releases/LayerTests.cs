using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;

namespace BidOrleans.Tests.Releases;

/// <summary>What each assembly may depend on, and what it says of its release.</summary>
public sealed class LayerTests
{
    private static readonly string[] Production =
    [
        "BidOrleans.Learning",
        "BidOrleans.Contracts",
        "BidOrleans.Engine",
        "BidOrleans.Client",
        "BidOrleans.Hosting",
        "BidOrleans.Gateway",
        "bidorleans",
        "bidorleans-silo",
    ];

    [Theory]
    [InlineData("BidOrleans.Engine")]
    [InlineData("BidOrleans.Contracts")]
    public void The_engine_needs_no_orleans_runtime(string assembly)
    {
        var orleans = Assembly
            .Load(assembly)
            .GetReferencedAssemblies()
            .Select(name => name.Name!)
            .Where(name => name.StartsWith("Orleans", StringComparison.Ordinal));

        Assert.Empty(
            orleans.Except(["Orleans.Core.Abstractions", "Orleans.Serialization", "Orleans.Serialization.Abstractions"])
        );
    }

    [Fact]
    public void The_gateway_reaches_the_cluster_through_the_client_alone()
    {
        using var file = new PEReader(File.OpenRead(Assembly.Load("BidOrleans.Gateway").Location));
        var metadata = file.GetMetadataReader();
        var used = metadata
            .TypeReferences.Select(type => metadata.GetString(metadata.GetTypeReference(type).Name))
            .ToList();

        Assert.Contains(nameof(BidOrleansClient), used);
        Assert.DoesNotContain(used, name =>
            name is "ICluster" or "IGrainFactory" or "IClusterClient"
            || name.EndsWith("Calls", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Internals_are_granted_at_most_twelve_times_outside_the_tests()
    {
        var grants = Production.SelectMany(name =>
            Assembly.Load(name).GetCustomAttributes<InternalsVisibleToAttribute>()
        );

        Assert.InRange(grants.Count(grant => Production.Contains(grant.AssemblyName)), 1, 12);
    }

    [Fact]
    public async Task Both_programs_and_the_dashboard_show_the_release()
    {
        await using var server = await TestServer.StartAsync();

        Assert.Equal("0.4.0", (await Tool.RunAsync("--version")).Succeeded().Output.Trim());
        Assert.Equal("0.4.0", (await new Tool("bidorleans-silo", ["--version"]).EndAsync()).Succeeded().Output.Trim());
        Assert.Contains(">0.4.0<", (await server.Api.GetAsync("/")).Text, StringComparison.Ordinal);
    }
}
