"""Makes an instance of tables whose columns have their roles. It gives no column a role."""
