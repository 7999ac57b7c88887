using Microsoft.Extensions.DependencyInjection;

namespace BidOrleans;

/// <summary>
/// Orleans lets a single vote evict a silo when the others' rows look stale, and after a storage outage every row does.
/// So for a while after this silo has itself been cut off from the table, it reads each row as fresh, which gives the
/// others time to write theirs. A silo that is really dead is still voted out, by the usual two votes.
/// </summary>
internal sealed class OutageAwareMembershipTable(IMembershipTable table, TimeProvider clock) : IMembershipTable
{
    /// <summary>Two of this silo's own writes have been missed.</summary>
    private static readonly TimeSpan Outage = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(30);

    private readonly Lock turn = new();
    private long? reachedAt;
    private long? returnedAt;

    /// <summary>Puts one in front of the table that a silo has registered.</summary>
    public static void Wrap(IServiceCollection services)
    {
        var real = services.Last(service => service.ServiceType == typeof(IMembershipTable));
        services.Remove(real);
        services.AddSingleton<IMembershipTable>(provider =>
        {
            var table = real.ImplementationFactory?.Invoke(provider)
                ?? ActivatorUtilities.CreateInstance(provider, real.ImplementationType!);
            return new OutageAwareMembershipTable((IMembershipTable)table, TimeProvider.System);
        });
    }

    public async Task<MembershipTableData> ReadAllAsync(CancellationToken cancellationToken = default) =>
        Forgive(await table.ReadAllAsync(cancellationToken).ConfigureAwait(false));

    public async Task<MembershipTableData> ReadRowAsync(
        SiloAddress key,
        CancellationToken cancellationToken = default
    ) => Forgive(await table.ReadRowAsync(key, cancellationToken).ConfigureAwait(false));

    public async Task UpdateIAmAliveAsync(MembershipEntry entry, CancellationToken cancellationToken = default)
    {
        await table.UpdateIAmAliveAsync(entry, cancellationToken).ConfigureAwait(false);
        NoteReached();
    }

    public Task InitializeMembershipTableAsync(
        bool tryInitTableVersion,
        CancellationToken cancellationToken = default
    ) => table.InitializeMembershipTableAsync(tryInitTableVersion, cancellationToken);

    public Task DeleteMembershipTableEntriesAsync(string clusterId, CancellationToken cancellationToken = default) =>
        table.DeleteMembershipTableEntriesAsync(clusterId, cancellationToken);

    public Task CleanupDefunctSiloEntriesAsync(
        DateTimeOffset beforeDate,
        CancellationToken cancellationToken = default
    ) => table.CleanupDefunctSiloEntriesAsync(beforeDate, cancellationToken);

    public Task<bool> InsertRowAsync(
        MembershipEntry entry,
        TableVersion tableVersion,
        CancellationToken cancellationToken = default
    ) => table.InsertRowAsync(entry, tableVersion, cancellationToken);

    public Task<bool> UpdateRowAsync(
        MembershipEntry entry,
        string etag,
        TableVersion tableVersion,
        CancellationToken cancellationToken = default
    ) => table.UpdateRowAsync(entry, etag, tableVersion, cancellationToken);

    // The interface still requires the older form of each call.
    Task<MembershipTableData> IMembershipTable.ReadAll() => ReadAllAsync();

    Task<MembershipTableData> IMembershipTable.ReadRow(SiloAddress key) => ReadRowAsync(key);

    Task IMembershipTable.UpdateIAmAlive(MembershipEntry entry) => UpdateIAmAliveAsync(entry);

    Task IMembershipTable.InitializeMembershipTable(bool tryInitTableVersion) =>
        InitializeMembershipTableAsync(tryInitTableVersion);

    Task IMembershipTable.DeleteMembershipTableEntries(string clusterId) =>
        DeleteMembershipTableEntriesAsync(clusterId);

    Task IMembershipTable.CleanupDefunctSiloEntries(DateTimeOffset beforeDate) =>
        CleanupDefunctSiloEntriesAsync(beforeDate);

    Task<bool> IMembershipTable.InsertRow(MembershipEntry entry, TableVersion tableVersion) =>
        InsertRowAsync(entry, tableVersion);

    Task<bool> IMembershipTable.UpdateRow(MembershipEntry entry, string etag, TableVersion tableVersion) =>
        UpdateRowAsync(entry, etag, tableVersion);

    private MembershipTableData Forgive(MembershipTableData data)
    {
        if (!NoteReached())
            return data;
        foreach (var (entry, _) in data.Members.Where(member => member.Item1.Status == SiloStatus.Active))
            entry.IAmAliveTime = clock.GetUtcNow().UtcDateTime;
        return data;
    }

    /// <summary>Returns whether the table has only lately come back.</summary>
    private bool NoteReached()
    {
        lock (turn)
        {
            var now = clock.GetTimestamp();
            if (reachedAt is { } before && clock.GetElapsedTime(before, now) > Outage)
                returnedAt = now;
            reachedAt = now;
            return returnedAt is { } returned && clock.GetElapsedTime(returned, now) < Grace;
        }
    }
}
