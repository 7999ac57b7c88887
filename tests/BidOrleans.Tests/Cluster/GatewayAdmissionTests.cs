using BidOrleans.Cli.Replays;

namespace BidOrleans.Tests.Cluster;

/// <summary>Whom a cluster takes as a gateway, with the gateway in a process of its own.</summary>
public sealed class GatewayAdmissionTests : IDisposable
{
    private const string AdminKey = "admin-0123456789abcdef";

    private static readonly string[] Admin = [$"Keys:ops:Key={AdminKey}", "Keys:ops:Role=admin"];
    private static readonly string[] Reader = ["Keys:monitor:Key=reader-0123456789abcdef", "Keys:monitor:Role=reader"];

    private readonly Scratch scratch = new();
    private readonly Api front = new($"http://127.0.0.1:{ThrowawaySilo.FreePort()}", AdminKey);
    private readonly string port = $"GatewayPort={ThrowawaySilo.FreePort()}";

    [SkippableTheory]
    [InlineData(StoreKind.Embedded)]
    [InlineData(StoreKind.Postgres)]
    [InlineData(StoreKind.Azure)]
    public async Task A_gateway_with_no_keys_is_refused_by_a_silo_with_keys_though_it_has_the_store(StoreKind store)
    {
        var cluster = NewCluster(store);
        using var early = StartGateway(cluster);
        await Wait.UntilAsync(() => Task.FromResult(early.Output.Contains("Waiting for the cluster")));

        await using var silo = await TestServer.StartAsync([.. cluster, .. Reader]);

        await AssertRefusedAsync(early, "this gateway has none", "BidOrleans:Keys");
        await AssertRefusedAsync(StartGateway(cluster), "this gateway has none", "BidOrleans:Keys");
        using var keyed = StartGateway([.. cluster, .. Admin]);
        await AssertServesAsync(keyed);
    }

    [SkippableTheory]
    [InlineData(StoreKind.Embedded)]
    [InlineData(StoreKind.Postgres)]
    public async Task A_gateway_with_no_keys_stops_when_its_silo_comes_back_with_keys(StoreKind store)
    {
        var cluster = NewCluster(store);
        using var gateway = StartGateway(cluster);
        await using (await TestServer.StartAsync(cluster))
            await AssertServesAsync(gateway);

        await using var silo = await TestServer.StartAsync([.. cluster, .. Admin]);

        await AssertRefusedAsync(gateway, "this gateway has none");
    }

    [SkippableFact]
    public async Task A_gateway_with_no_keys_stops_when_one_silo_with_keys_joins()
    {
        var cluster = Stores.NewDeployment(StoreKind.Postgres);
        await using var keyless = await TestServer.StartAsync(cluster);
        using var gateway = StartGateway(cluster);
        await AssertServesAsync(gateway);

        await using var keyed = await TestServer.StartAsync([.. cluster, .. Admin]);

        await AssertRefusedAsync(gateway, "this gateway has none");
    }

    [Fact]
    public async Task From_another_folder_a_gateway_needs_one_of_the_silos_admin_keys()
    {
        await using var silo = await TestServer.StartAsync([port, .. Admin, .. Reader]);

        await AssertRefusedAsync(StartGateway(port), "this gateway has none");
        await AssertRefusedAsync(StartGateway([port, .. Reader]), "BidOrleans:Data", "admin key");
        using var gateway = StartGateway([port, .. Admin, .. Reader]);
        await AssertServesAsync(gateway);
    }

    [Fact]
    public async Task A_gateway_whose_key_the_silo_has_dropped_says_so_and_comes_back_when_the_key_does()
    {
        using var gateway = StartGateway([port, .. Admin]);
        await using (await TestServer.StartAsync([port, .. Admin]))
            await AssertServesAsync(gateway);

        await using (await TestServer.StartAsync([port, .. Reader]))
            await Wait.ForAsync(() => front.GetAsync("/health/ready"), answer => answer.Text.Contains("admin key"));

        await using var silo = await TestServer.StartAsync([port, .. Admin]);
        await AssertServesAsync(gateway);
    }

    [SkippableTheory]
    [InlineData(StoreKind.Embedded)]
    [InlineData(StoreKind.Postgres)]
    [InlineData(StoreKind.Azure)]
    public async Task A_gateway_finds_its_way_back_into_a_store_that_was_made_anew(StoreKind store)
    {
        var cluster = NewCluster(store);
        using var gateway = StartGateway([.. cluster, .. Admin]);
        await using (await TestServer.StartAsync([.. cluster, .. Reader]))
            await AssertServesAsync(gateway);

        await DropAsync(store, cluster[1].Split('=')[1]);

        await using var silo = await TestServer.StartAsync([.. cluster, .. Reader]);
        await AssertServesAsync(gateway);
    }

    [Fact]
    public async Task A_load_test_over_orleans_takes_an_admin_key_and_says_when_it_needs_one()
    {
        await using var silo = await TestServer.StartAsync(Admin);
        string[] load =
        [
            "load",
            "--via",
            "orleans",
            "--gateway-port",
            $"{silo.GatewayPort}",
            "--seconds",
            "0.1",
            "--rate",
            "50",
        ];

        (await Tool.RunAsync(load)).AssertRefused(2, "admin key");
        (await Tool.RunAsync([.. load, "--key", AdminKey])).Succeeded();
    }

    public void Dispose()
    {
        front.Dispose();
        scratch.Dispose();
    }

    private static async Task AssertRefusedAsync(Tool gateway, params string[] pieces)
    {
        var ended = await gateway.EndAsync();

        (ended with { Output = "" }).AssertRefused(2, pieces);
        Assert.DoesNotContain("0123456789abcdef", ended.Output + ended.Errors);
    }

    private string[] NewCluster(StoreKind store) =>
        store == StoreKind.Embedded ? [port, $"Data={scratch["data"]}"] : Stores.NewDeployment(store);

    private Tool StartGateway(params string[] settings) =>
        new(
            "bidorleans",
            ["gateway", "--urls", front.Url, .. settings.Select(setting => $"--BidOrleans:{setting}")],
            folder: scratch.Folder
        );

    private async Task AssertServesAsync(Tool gateway)
    {
        await gateway.ReadyAsync(front);
        await Wait.ForAsync(() => front.PutAsync($"/v1/campaigns/{Stores.NewName()}"), answer => answer.Status == 201);
    }

    private static async Task DropAsync(StoreKind store, string name)
    {
        if (store == StoreKind.Embedded)
        {
            Directory.Delete(name, recursive: true);
        }
        else if (store == StoreKind.Postgres)
        {
            using var pool = Stores.Pool(Machine.Postgres, name);
            await pool.ExecuteAsync($"DROP SCHEMA {pool.Schema} CASCADE");
        }
        else
        {
            var account = new AzureAccount(Machine.Azurite, null, name);
            await account.Tables().DeleteTableAsync(account.MembershipTable);
        }
    }
}
