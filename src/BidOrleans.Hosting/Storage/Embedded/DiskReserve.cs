namespace BidOrleans.Storage.Embedded;

/// <summary>
/// A file that only takes up room. SQLite must write in order to delete, so when the disk is full this file is given up
/// to let a deletion through.
/// </summary>
internal sealed class DiskReserve
{
    private const int Bytes = 4 << 20;

    private readonly string path;
    private bool isHeld;

    /// <summary>On a disk that is already too full, the store opens without one.</summary>
    public DiskReserve(string path)
    {
        this.path = path;
        isHeld = new FileInfo(path) is { Exists: true, Length: Bytes } || TryCreate();
    }

    /// <summary>Whether it has been given up, and the disk has not yet had room to take it again.</summary>
    public bool IsSpent { get; private set; }

    /// <summary>Returns false if there was nothing to give.</summary>
    public bool Spend()
    {
        if (!isHeld)
            return false;
        File.Delete(path);
        isHeld = false;
        IsSpent = true;
        return true;
    }

    public void TryRestore()
    {
        isHeld = TryCreate();
        IsSpent = !isHeld;
    }

    private bool TryCreate()
    {
        try
        {
            using var file = OwnerOnly.Open(path, FileMode.Create, reserved: Bytes);
            file.SetLength(Bytes);
            return true;
        }
        catch (Exception failure) when (failure is IOException or ArgumentOutOfRangeException)
        {
            File.Delete(path);
            return false;
        }
    }
}
