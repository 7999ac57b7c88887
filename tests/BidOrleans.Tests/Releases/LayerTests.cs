using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Text.RegularExpressions;

namespace BidOrleans.Tests.Releases;

/// <summary>What each assembly may depend on, and what it says of its release.</summary>
public sealed class LayerTests
{
    private static readonly string[] Production =
    [
        "BidOrleans.Accounting",
        "BidOrleans.Journal",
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

    [Theory]
    [InlineData("Accounting", "")]
    [InlineData("Learning", "Accounting")]
    [InlineData("Contracts", "Accounting Learning")]
    [InlineData("Journal", "Accounting Contracts Learning")]
    [InlineData("Client", "Contracts Journal Learning")]
    public void A_layer_uses_only_those_under_it(string layer, string allowed)
    {
        var used = Assembly
            .Load($"BidOrleans.{layer}")
            .GetReferencedAssemblies()
            .Select(name => name.Name!)
            .Intersect(Production);

        Assert.Empty(used.Except(allowed.Split(' ').Select(name => $"BidOrleans.{name}")));
    }

    [Fact]
    public void The_pacer_sees_statements_and_no_account_that_can_change()
    {
        var moving = SourcesIn("BidOrleans.Learning/Pacing")
            .Where(file => Regex.IsMatch(file.Text, @"\b(Accounts|Posting|IView|LeaseBook|HeldLease)\b"));

        Assert.Empty(moving.Select(file => file.Name));
    }

    [Fact]
    public void Migrations_are_called_only_as_a_store_an_export_or_a_ticket_is_opened()
    {
        var callers = SourcesIn("")
            .Where(file => file.Text.Contains("using BidOrleans.Journal.Migrations", StringComparison.Ordinal));

        Assert.Equal(
            ["ExportReader.cs", "Intake.cs", "SiloEngine.cs", "TicketSealer.cs"],
            callers.Select(file => file.Name).Order()
        );
    }

    [Fact]
    public void Each_warning_has_one_row_in_the_table_and_one_in_the_manual()
    {
        var documented = Regex.Matches(
            File.ReadAllText(Path.Combine(Support.Machine.Repository, "docs/warnings.md")),
            @"(?m)^\| `([a-z-]+)` \|"
        );

        Assert.Equal(WarningCodes.All.Order(), BidOrleans.Engine.Warnings.WarningTable.Codes.Order());
        Assert.Equal(WarningCodes.All.Order(), documented.Select(row => row.Groups[1].Value).Order());
    }

    [Fact]
    public async Task Both_programs_and_the_dashboard_show_the_release()
    {
        await using var server = await TestServer.StartAsync();

        Assert.Equal("0.4.0", (await Tool.RunAsync("--version")).Succeeded().Output.Trim());
        Assert.Equal("0.4.0", (await new Tool("bidorleans-silo", ["--version"]).EndAsync()).Succeeded().Output.Trim());
        Assert.Contains(">0.4.0<", (await server.Api.GetAsync("/")).Text, StringComparison.Ordinal);
    }

    private static List<(string Name, string Text)> SourcesIn(string folder)
    {
        var files = Directory.GetFiles(
            Path.Combine(Support.Machine.Repository, "src", folder),
            "*.cs",
            SearchOption.AllDirectories
        );
        Assert.NotEmpty(files);
        return [.. files.Select(file => (Path.GetFileName(file), File.ReadAllText(file)))];
    }
}
